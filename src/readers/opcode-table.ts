/** A table with one digit for each opcode, from groups of sixteen. */
export function byOpcode(digits: string): Uint8Array {
  return Uint8Array.from(digits.replace(/\s/g, ""), Number);
}
