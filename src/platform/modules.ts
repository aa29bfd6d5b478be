// The Maven modules that have the Apache classes which Android lacks.

/** The first pattern that matches a class names the module that has it. */
const MODULES: [RegExp, string][] = [
  [/^org\.apache\.http\.entity\.mime\./, "org.apache.httpcomponents:httpmime:4.5.14"],
  [/^org\.apache\.http\.client\.fluent\./, "org.apache.httpcomponents:fluent-hc:4.5.14"],
  [/^org\.apache\.http\.(impl\.)?client\.cache\./, "org.apache.httpcomponents:httpclient-cache:4.5.14"],
  [/^org\.apache\.http\.(impl\.)?nio\.(client|conn)\./, "org.apache.httpcomponents:httpasyncclient:4.1.5"],
  [/^org\.apache\.http\.(impl\.)?nio\./, "org.apache.httpcomponents:httpcore-nio:4.4.16"],
  [
    /^org\.apache\.http\.(impl\.)?(auth|client|conn|cookie|execchain)\./,
    "org.apache.httpcomponents:httpclient:4.5.14",
  ],
  [/^org\.apache\.http\./, "org.apache.httpcomponents:httpcore:4.4.16"],
  [/^org\.apache\.commons\.codec\./, "commons-codec:commons-codec:1.15"],
  [/^org\.apache\.commons\.logging\./, "commons-logging:commons-logging:1.2"],
];

/** The last httpmime that needs nothing beyond Android's own HttpClient. */
export const OLD_HTTPMIME = {
  coordinates: "org.apache.httpcomponents:httpmime:4.1.3",
  classes:
    /^org\.apache\.http\.entity\.mime\.(FormBodyPart|Header|HttpMultipart(Mode)?|MIME|MinimalField|MultipartEntity|content\.((AbstractContent|ByteArray|Content|File|InputStream|String)Body|ContentDescriptor))$/,
};

export function moduleOf(className: string): string | undefined {
  return MODULES.find(([pattern]) => pattern.test(className))?.[1];
}
