export interface UsesLibrary {
  /** Absent when it is a placeholder or a resource. */
  name?: string;
  required: boolean | "unknown";
  /** The path of the parent element below `<manifest>`. Only "application" counts. */
  parent: string;
  line?: number;
  /** Whether no `<uses-library>` of any name comes before it. */
  isFirst: boolean;
  /** The manifest merger's markers: `tools:node`, `tools:replace` and `tools:selector`. */
  node?: string;
  replacesRequired: boolean;
  selector?: string[];
}

export interface ManifestFacts {
  /** Compiled by aapt, so already merged. */
  isBuilt: boolean;
  packageName?: string;
  isSplit: boolean;
  /** Of a module that a device can be without. */
  isOnDemand: boolean;
  /** Of an instrumentation APK: the app in whose process it runs. */
  testedPackage?: string;
  /** Whether a value that matters is in the app's resources. */
  needsResources: boolean;
  /** Whether the app is debuggable, or has `vmSafeMode`. */
  inlinesNothing: boolean;
  minSdk?: number;
  targetSdk?: number;
  maxSdk?: number;
  usesLibraries: UsesLibrary[];
  /** `tools:node` on `<application>`. Empty without the marker, and absent without the element. */
  applicationNode?: string;
  applicationLine?: number;
  hasMapsKey: boolean;
  /** Every word of an attribute that may be a class's name. One that starts with a dot lacks its package. */
  classNames: string[];
  /** Among those, the Application and the launcher activities. */
  mainClasses: string[];
}
