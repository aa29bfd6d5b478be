// Apache's HttpClient, commons-codec and commons-logging. test/real builds and runs an app with each piece of advice.
import { classesFrom } from "./android-class.js";
import type { Library } from "./library.js";
import classTable from "./tables/apache-classes.tsv?raw";
import memberTable from "./tables/apache-members.tsv?raw";

export const LEGACY_LIBRARY = "org.apache.http.legacy";
export const HTTP = "org.apache.http";
export const CODEC = "org.apache.commons.codec";
export const LOGGING = "org.apache.commons.logging";

/** HttpClient names JDK packages that Android lacks, and R8 stops on those. */
export const HTTP_CLIENT_RULES = ["-dontwarn javax.naming.**", "-dontwarn org.ietf.jgss.**"];

/** What DefaultHttpClient 4.3 and later makes by Proxy. */
export const PROXIED_RESPONSE = `${HTTP}.client.methods.CloseableHttpResponse`;

/** For a shrinker that does not see that Android's library calls these methods. */
export const OVERRIDE_RULE = `-keepclassmembers class * extends ${HTTP}.** { public protected <methods>; }`;

/**
 * `root` is the package that commons-logging is in. Keeping any more of it is harmful: without log4j, R8 compiles
 * the initialiser of Log4JLogger, which is the first logger that it tries, to a throw.
 */
export function loggingRules(root: string = LOGGING): string[] {
  const names = ["Log", "LogFactory", "impl.LogFactoryImpl", "impl.Jdk14Logger"];
  return names.map((name) => `-keep class ${root}.${name} { *; }`);
}

/** The last httpmime that needs nothing beyond Android's own HttpClient. */
export const OLD_HTTPMIME = {
  coordinates: "org.apache.httpcomponents:httpmime:4.1.3",
  classes:
    /^org\.apache\.http\.entity\.mime\.(FormBodyPart|Header|HttpMultipart(Mode)?|MIME|MinimalField|MultipartEntity|content\.((AbstractContent|ByteArray|Content|File|InputStream|String)Body|ContentDescriptor))$/,
};

export const APACHE: Library = {
  id: "apache",
  name: "Apache's classes",
  packages: [
    HTTP,
    CODEC,
    LOGGING,
    "android.net.http",
    "android.net.compatibility",
    "com.android.internal.http.multipart",
  ],
  bundledPackages: [HTTP, CODEC, LOGGING],
  canBeRelocated: true,
  isDetachable: true,
  classes: classesFrom(classTable, memberTable),
  providers: {
    package: LOGGING,
    needs: {
      ".impl.LogFactoryImpl": [".impl.LogFactoryImpl"],
      ".impl.Log4JLogger": [],
      ".impl.Jdk14Logger": [".impl.Jdk14Logger", ".impl.Jdk13LumberjackLogger", ".impl.SimpleLog"],
    },
    factory: ".LogFactory",
    choosers: [".LogFactory", ".impl.LogFactoryImpl"],
    choosersText: /^\[LOOKUP\] |^No suitable Log implementation/,
    exception: "LogConfigurationException",
  },
  advice: {
    modules: [
      [/^org\.apache\.http\.entity\.mime\./, "org.apache.httpcomponents:httpmime:4.5.14"],
      [/^org\.apache\.http\.client\.fluent\./, "org.apache.httpcomponents:fluent-hc:4.5.14"],
      [/^org\.apache\.http\.(impl\.)?client\.cache\./, "org.apache.httpcomponents:httpclient-cache:4.5.14"],
      [
        /^org\.apache\.http\.(impl\.)?nio\.(client|conn)\./,
        "org.apache.httpcomponents:httpasyncclient:4.1.5",
      ],
      [/^org\.apache\.http\.(impl\.)?nio\./, "org.apache.httpcomponents:httpcore-nio:4.4.16"],
      [
        /^org\.apache\.http\.(impl\.)?(auth|client|conn|cookie|execchain)\./,
        "org.apache.httpcomponents:httpclient:4.5.14",
      ],
      [/^org\.apache\.http\./, "org.apache.httpcomponents:httpcore:4.4.16"],
      [/^org\.apache\.commons\.codec\./, "commons-codec:commons-codec:1.15"],
      [/^org\.apache\.commons\.logging\./, "commons-logging:commons-logging:1.2"],
    ],
    replacements: [
      [/^org\.apache\.commons\.codec\.binary\.Base64/, "android.util.Base64 for Base64"],
      [/^org\.apache\.commons\.codec\.digest\./, "java.security.MessageDigest for digests"],
      [/^org\.apache\.commons\.codec\.binary\.Hex$/, "Okio's ByteString.hex() for Hex"],
      [/^org\.apache\.commons\.codec\.net\.URLCodec$/, "java.net.URLEncoder for URLCodec"],
      [/^org\.apache\.commons\.logging\./, "android.util.Log for logging"],
      [/^android\.net\.compatibility\./, "android.net.Uri for WebAddress"],
      [/^(org\.apache|android\.net|com\.android\.internal)\.http\./, "HttpURLConnection or OkHttp for HTTP"],
    ],
    keepRules(name) {
      if (name.endsWith(".logging")) return loggingRules(name);
      const whole = `-keep class ${name}.** { *; }`;
      return name === HTTP ? [whole, ...HTTP_CLIENT_RULES, ...loggingRules()] : [whole];
    },
  },
};
