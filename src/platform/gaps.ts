// What a device may lack of the checked libraries. Any other use of them is served by Android's copy everywhere, and
// most code that uses org.json or XML has nothing but those.
import { Access, is } from "../code/access.js";
import type { MemberReference } from "../code/model.js";
import type { Interest } from "../code/sites.js";
import { passesOn } from "./framework.js";
import type { Libraries } from "./libraries.js";

export class Gaps implements Interest {
  /** Without `minSdk`, for a device of any age. */
  constructor(
    private readonly libraries: Libraries,
    private readonly minSdk = 1,
  ) {}

  includes(className: string): boolean {
    return this.libraries.includes(className) && !this.isOnEveryDevice(className);
  }

  includesMember(reference: MemberReference): boolean {
    return this.libraries.androidClass(reference.owner) !== undefined && !this.serves(reference);
  }

  mayOccurIn(descriptor: string): boolean {
    return this.libraries.mayOccurIn(descriptor);
  }

  isClassName(text: string): boolean {
    return this.libraries.isClassName(text) && !this.isOnEveryDevice(text);
  }

  private isOnEveryDevice(className: string): boolean {
    const android = this.libraries.androidClass(className);
    return (
      android !== undefined && !this.libraries.isDetachable(className) && is(android.code, Access.public)
    );
  }

  /** Whether any code may use the member on any of the API levels. */
  private serves(reference: MemberReference): boolean {
    const { owner, name } = reference;
    const android = this.libraries.androidClass(owner);
    if (!android) return passesOn(owner, name) === true;
    const declared = android.declared(reference);
    if (declared) return is(declared, Access.public) && (declared.since ?? 1) <= this.minSdk;
    const { superName = "", interfaces } = android.code;
    return (
      name !== "<init>" && [superName, ...interfaces].some((it) => this.serves({ ...reference, owner: it }))
    );
  }
}
