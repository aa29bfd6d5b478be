// What a device may lack of what is checked. Any other use is served by Android everywhere, and most code has nothing
// but those.
import { Access, is } from "../code/access.js";
import type { MemberReference } from "../code/model.js";
import type { Interest } from "../code/sites.js";
import { memoised } from "../collections.js";
import { isJavaName, isLateMember, javaClass } from "./java.js";
import { type Libraries, platformClass } from "./libraries.js";
import { isAlwaysRewritten } from "./rewrites.js";

export class Gaps implements Interest {
  /** Without `minSdk`, for a device of any age. */
  constructor(
    private readonly libraries: Libraries,
    private readonly minSdk = 1,
  ) {}

  includes(className: string): boolean {
    return this.isChecked(className) && !this.isOnEveryDevice(className);
  }

  includesMember(reference: MemberReference): boolean {
    const { owner } = reference;
    if (this.isChecked(owner)) return platformClass(owner) !== undefined && !this.serves(reference);
    // One class does not show whether another is a subclass of one of Java's.
    return this.libraries.checksJava && isLateMember(reference) && !platformClass(owner);
  }

  /** Passing a value of one of Java's classes is no fault, since making it is one already. */
  mayOccurIn(descriptor: string): boolean {
    return this.libraries.mayOccurIn(descriptor);
  }

  includesLambda(interfaceName: string): boolean {
    return isJavaName(interfaceName) && this.includes(interfaceName);
  }

  isClassName(text: string): boolean {
    return this.libraries.isClassName(text) && !this.isOnEveryDevice(text);
  }

  private readonly isChecked = memoised((className: string): boolean => {
    if (isJavaName(className)) return this.libraries.checksJava && !isAlwaysRewritten(className);
    return this.libraries.includes(className);
  });

  private isOnEveryDevice(className: string): boolean {
    const android = this.libraries.androidClass(className) ?? javaClass(className);
    if (!android || this.libraries.isDetachable(className)) return false;
    return (android.since ?? 1) <= this.minSdk && is(android.code, Access.public);
  }

  /** Whether any code may use the member on any of the API levels. Of Java's members, only the level is checked. */
  private serves(reference: MemberReference): boolean {
    const { owner, name } = reference;
    const android = platformClass(owner);
    if (!android) return false;
    const declared = android.declared(reference);
    if (declared)
      return (is(declared, Access.public) || isJavaName(owner)) && (declared.since ?? 1) <= this.minSdk;
    const { superName = "", interfaces } = android.code;
    return (
      name !== "<init>" && [superName, ...interfaces].some((it) => this.serves({ ...reference, owner: it }))
    );
  }
}
