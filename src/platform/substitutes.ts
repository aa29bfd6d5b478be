// What to write in place of a call that Android's old commons-codec breaks, and which SDKs have a release that
// needs no Apache classes. Both are advice only, and test/real runs every row.
import type { MemberReference } from "../code/model.js";
import { CODEC } from "./apache.js";

export interface Substitute extends MemberReference {
  /** A Java expression, in which `data` is the call's argument. */
  code: string;
}

const BYTES = "[B";
const TEXT = "Ljava/lang/String;";
const ANDROID = "android.util.Base64";

function substitute(
  className: string,
  name: string,
  parameter: string,
  result: string,
  code: string,
): Substitute {
  return { owner: `${CODEC}.${className}`, name, descriptor: `(${parameter})${result}`, code };
}

export const SUBSTITUTES: Substitute[] = [
  substitute("binary.Hex", "encodeHexString", BYTES, TEXT, "new String(Hex.encodeHex(data))"),
  substitute("binary.Hex", "decodeHex", TEXT, BYTES, "Hex.decodeHex(data.toCharArray())"),
  substitute(
    "binary.Base64",
    "encodeBase64String",
    BYTES,
    TEXT,
    `${ANDROID}.encodeToString(data, ${ANDROID}.NO_WRAP)`,
  ),
  substitute(
    "binary.Base64",
    "encodeBase64URLSafeString",
    BYTES,
    TEXT,
    `${ANDROID}.encodeToString(data, ${ANDROID}.URL_SAFE | ${ANDROID}.NO_PADDING | ${ANDROID}.NO_WRAP)`,
  ),
  substitute(
    "binary.Base64",
    "decodeBase64",
    TEXT,
    BYTES,
    `${ANDROID}.decode(data.replace('-', '+').replace('_', '/'), ${ANDROID}.DEFAULT)`,
  ),
  ...["md5", "sha1", "sha256", "sha384", "sha512"].flatMap((digest) =>
    [BYTES, TEXT, "Ljava/io/InputStream;"].map((parameter) =>
      substitute(
        "digest.DigestUtils",
        `${digest}Hex`,
        parameter,
        TEXT,
        `new String(Hex.encodeHex(DigestUtils.${digest}(data)))`,
      ),
    ),
  ),
];

export function substituteFor(owner: string, name = "", descriptor = ""): Substitute | undefined {
  return SUBSTITUTES.find((it) => it.owner === owner && it.name === name && it.descriptor === descriptor);
}

export interface Upgrade {
  sdk: string;
  coordinates: string;
  /** Its classes that use Apache's only in older releases. */
  oldUsers: RegExp;
  /** What else the update takes. */
  proviso: string;
}

export const UPGRADES: Upgrade[] = [
  {
    sdk: "Volley",
    coordinates: "com.android.volley:volley:1.2.1",
    oldUsers: /^com\.android\.volley\.toolbox\.(BasicNetwork|HurlStack)$/,
    proviso: "as long as you give it no HttpStack",
  },
  {
    sdk: "android-async-http",
    coordinates: "com.loopj.android:android-async-http:1.4.11",
    oldUsers: /^com\.loopj\.android\.http\./,
    proviso: "once you import cz.msebera.android.httpclient in place of org.apache.http",
  },
];
