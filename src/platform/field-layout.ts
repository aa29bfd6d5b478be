import type { Member } from "../code/model.js";
import { compareText } from "../collections.js";

type FieldOfLayout = Pick<Member, "name" | "descriptor">;

export interface PlacedField {
  name: string;
  offset: number;
  size: number;
}

/** An object's instance fields as ART places them, the inherited ones first. */
export interface Layout {
  size: number;
  fields: PlacedField[];
}

export const OBJECT_LAYOUT: Layout = { size: 8, fields: [] };

const PLACEMENT_ORDER = "LJDIFCSZB";
const SIZES = [4, 8, 8, 4, 4, 2, 2, 1, 1];

function rankOf(field: FieldOfLayout): number {
  return Math.max(0, PLACEMENT_ORDER.indexOf(field.descriptor.charAt(0)));
}

/** The layout of a class that adds `declared` instance fields to its superclass's layout. */
export function extendLayout(parent: Layout, declared: readonly FieldOfLayout[]): Layout {
  const fields = [...parent.fields];
  const gaps: { offset: number; size: number }[] = [];
  let end = parent.size;

  const leaveGap = (from: number, to: number): void => {
    for (let offset = from; offset < to;) {
      const size = [4, 2].find((it) => offset % it === 0 && offset + it <= to) ?? 1;
      gaps.push({ offset, size });
      offset += size;
    }
    gaps.sort((a, b) => b.size - a.size || a.offset - b.offset);
  };

  for (const field of declared.toSorted((a, b) => rankOf(a) - rankOf(b) || compareText(a.name, b.name))) {
    const size = SIZES[rankOf(field)] ?? 4;
    const aligned = Math.ceil(end / size) * size;
    leaveGap(end, aligned);
    end = aligned;
    const [widest] = gaps;
    if (widest && widest.size >= size) {
      gaps.shift();
      fields.push({ name: field.name, offset: widest.offset, size });
      leaveGap(widest.offset + size, widest.offset + widest.size);
    } else {
      fields.push({ name: field.name, offset: end, size });
      end += size;
    }
  }
  return { size: end, fields };
}
