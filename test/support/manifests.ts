import Pbf from "pbf";

const ANDROID = "http://schemas.android.com/apk/res/android";
const RESOURCE_IDS = {
  name: 0x01010003,
  minSdkVersion: 0x0101020c,
  targetSdkVersion: 0x01010270,
  required: 0x0101028e,
  debuggable: 0x0101000f,
  targetPackage: 0x01010021,
};

export const OPTIONAL = '<uses-library android:name="org.apache.http.legacy" android:required="false" />';
export const REQUIRED = '<uses-library android:name="org.apache.http.legacy" />';

export function manifest(inApplication = "", beforeApplication = "") {
  return `<manifest xmlns:android="${ANDROID}" xmlns:tools="http://schemas.android.com/tools" package="com.example">
  ${beforeApplication}
  <application>
    ${inApplication}
  </application>
</manifest>`;
}

export const element = (name, attributes, ...children) => ({ name, attributes, children });

export function launcher(name) {
  const category = element("category", { name: "android.intent.category.LAUNCHER" });
  return element("activity", { name }, element("intent-filter", {}, category));
}

/** A built app's manifest as a tree. `required` is undefined where the library is not declared. */
export function builtManifest({
  minSdk = 21,
  targetSdk = 35,
  required = undefined,
  split = undefined,
  elements = [],
  outside = [],
  application = {},
  packageName = "com.example",
} = {}) {
  const library = element("uses-library", { name: "org.apache.http.legacy", required });
  return element(
    "manifest",
    { package: packageName, ...(split && { split }) },
    ...(minSdk ? [element("uses-sdk", { minSdkVersion: minSdk, targetSdkVersion: targetSdk })] : []),
    ...outside,
    element("application", application, ...(required === undefined ? [] : [library]), ...elements),
  );
}

export function textXml(root) {
  const write = ({ name, attributes, children = [] }) => {
    const pairs = Object.entries(attributes).map(
      ([key, value]) => ` ${key in RESOURCE_IDS ? "android:" : ""}${key}="${value}"`,
    );
    return `<${name}${pairs.join("")}>${children.map(write).join("")}</${name}>`;
  };
  return write(root).replace("<manifest", `$& xmlns:android="${ANDROID}"`);
}

const u16 = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);

function chunk(type, header, ...body) {
  const rest = Buffer.concat([header, ...body]);
  return Buffer.concat([u16(type, 8 + header.length), u32(8 + rest.length), rest]);
}

/** As aapt writes it. A shrinker can blank the attributes' names and leave only their resource ids. */
export function binaryXml(root, { utf8 = false, blankNames = false } = {}) {
  const strings = Object.keys(RESOURCE_IDS);
  const index = (text) => (strings.includes(text) ? strings.indexOf(text) : strings.push(text) - 1);
  const attribute = ([name, value]) => {
    const [type, data] = {
      string: () => [3, index(value)],
      number: () => [0x10, value],
      boolean: () => [0x12, -value],
    }[typeof value]();
    return Buffer.concat([
      u32(name in RESOURCE_IDS ? index(ANDROID) : -1, index(name), -1),
      u16(8, type << 8),
      u32(data),
    ]);
  };
  const write = ({ name, attributes, children = [] }) => {
    const list = Object.entries(attributes).map(attribute);
    return [
      chunk(0x102, u32(1, -1), u32(-1, index(name)), u16(20, 20, list.length, 0, 0, 0), ...list),
      ...children.flatMap(write),
      chunk(0x103, u32(1, -1), u32(-1, index(name))),
    ];
  };
  const elements = write(root);
  const encoded = strings
    .map((text) => (blankNames && text in RESOURCE_IDS ? "" : text))
    .map((text) =>
      utf8
        ? Buffer.concat([Buffer.of(text.length, text.length), Buffer.from(`${text}\0`)])
        : Buffer.concat([u16(text.length), Buffer.from(`${text}\0`, "utf16le")]),
    );
  const offsets = encoded.map((_, at) => Buffer.concat(encoded.slice(0, at)).length);
  const pool = chunk(
    1,
    u32(strings.length, 0, utf8 ? 0x100 : 0, 28 + 4 * strings.length, 0),
    u32(...offsets),
    ...encoded,
  );
  return chunk(
    3,
    Buffer.alloc(0),
    pool,
    chunk(0x180, Buffer.alloc(0), u32(...Object.values(RESOURCE_IDS))),
    ...elements,
  );
}

/** As aapt2 writes it for an AAB. */
export function protoXml(root) {
  const out = new Pbf();
  const message = (field, write) => out.writeMessage(field, write, undefined);
  const writeNode = ({ name, attributes, children }) =>
    message(1, () => {
      out.writeStringField(3, name);
      for (const [key, value] of Object.entries(attributes)) {
        message(4, () => {
          if (key in RESOURCE_IDS) out.writeStringField(1, ANDROID);
          out.writeStringField(2, key);
          if (typeof value === "string") out.writeStringField(3, value);
          else
            message(6, () =>
              message(7, () => out.writeVarintField(typeof value === "boolean" ? 8 : 6, Number(value))),
            );
        });
      }
      for (const child of children) message(5, () => writeNode(child));
    });
  writeNode(root);
  return Buffer.from(out.finish());
}
