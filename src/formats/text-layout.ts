import picocolors from "picocolors";
import { printable } from "../wording.js";
import type { Step } from "./describe.js";
import type { TextStyle } from "./rendering.js";
import { consoleText } from "./safe-text.js";

export type Paint = "bold" | "dim" | "red" | "yellow" | "green" | "cyan";

/** Collects a console report. All text passes through here, which is what keeps names harmless. */
export class TextLayout {
  private readonly lines: string[] = [];
  private readonly colours;

  constructor(private readonly style: TextStyle) {
    this.colours = picocolors.createColors(style.hasColour);
  }

  /** One line, never wrapped. A part is plain text, or text with its paint. */
  line(indent: number, ...parts: (string | [string, Paint])[]): void {
    const painted = parts.map((part) =>
      typeof part === "string" ? printable(part) : this.colours[part[1]](printable(part[0])),
    );
    this.lines.push(" ".repeat(indent) + painted.join(""));
  }

  paragraph(indent: number, text: string, bullet = ""): void {
    const room = (this.style.width ?? Infinity) - indent - bullet.length;
    wrap(printable(text), room).forEach((line, index) => {
      this.line(indent, index === 0 ? bullet : " ".repeat(bullet.length), line);
    });
  }

  steps(indent: number, steps: readonly Step[]): void {
    for (const { text, code } of steps) {
      this.paragraph(indent, text, "- ");
      for (const line of code) this.line(indent + 4, [line, "cyan"]);
    }
  }

  plan({ heading, steps }: { heading: string; steps: readonly Step[][] }): void {
    this.gap();
    this.line(0, [heading, "bold"]);
    steps.forEach((parts, index) => {
      const number = `${index + 1}. `;
      parts.forEach(({ text, code }, part) => {
        this.paragraph(2, text, part === 0 ? number : " ".repeat(number.length));
        for (const line of code) this.line(4 + number.length, [line, "cyan"]);
      });
    });
  }

  /** A blank line between two sections. */
  gap(): void {
    if (this.lines.at(-1)) this.lines.push("");
  }

  toString(): string {
    return consoleText(this.lines);
  }
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}
