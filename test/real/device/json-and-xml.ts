// Apps on real libraries that use org.json or the XML packages. `crashesOn` is what Android's runtime gave.
const JSON_JAR = "org.json:json:20210307";
const EVERYWHERE = { crashesOn: [27, 30], plan: ["relocate"] };
const checks = ["apache", "json", "xml"];

const jjwt = (version) => ({
  checks,
  libraries: [`io.jsonwebtoken:jjwt-api:${version}`, `io.jsonwebtoken:jjwt-orgjson:${version}`, JSON_JAR],
  rules: "-dontwarn org.bouncycastle.**",
  code: 'return new io.jsonwebtoken.orgjson.io.OrgJsonDeserializer().deserialize(new java.io.StringReader("{\\"a\\":\\"b\\"}"));',
});
const parsing = (library, parser) => ({
  checks,
  libraries: [library],
  code: `org.xmlpull.v1.XmlPullParser parser = new ${parser}();
    parser.setInput(new java.io.StringReader("<a/>")); parser.next(); return parser.getName();`,
});

export const PROBING_JJWT = jjwt("0.12.6");

export const JSON_AND_XML = {
  "JJWT 0.12.3, which reads JSON from a Reader": { ...jjwt("0.12.3"), ...EVERYWHERE },

  "JSON-java's XML converter": {
    checks,
    libraries: [JSON_JAR],
    ...EVERYWHERE,
    code: 'return org.json.XML.toJSONObject("<a>b</a>").toString();',
  },
  "json-base on org.json": {
    checks,
    libraries: ["com.github.wnameless.json:json-base:2.4.3", JSON_JAR],
    ...EVERYWHERE,
    code: 'return new com.github.wnameless.json.base.OrgJsonArray(new org.json.JSONArray("[true]")).iterator().hasNext();',
  },
  "everit's JSON Schema": {
    checks,
    libraries: ["org.everit.json:org.everit.json.schema:1.5.1", JSON_JAR],
    ...EVERYWHERE,
    code: 'return org.everit.json.schema.ObjectComparator.deepEquals(new org.json.JSONObject("{a:b}"), new org.json.JSONObject("{a:b}"));',
  },
  "Socket.IO's search for binary data": {
    checks,
    libraries: ["io.socket:socket.io-client:2.1.1", JSON_JAR],
    code: 'return io.socket.hasbinary.HasBinary.hasBinary(new org.json.JSONObject("{a:[true]}"));',
  },
  "Unirest's JsonNode": {
    checks,
    libraries: ["com.mashape.unirest:unirest-java:1.4.9", JSON_JAR],
    code: 'return new com.mashape.unirest.http.JsonNode("[true]").toString();',
  },
  kXML: parsing("net.sf.kxml:kxml2:2.3.0", "org.kxml2.io.KXmlParser"),
  XPP3: parsing("xpp3:xpp3:1.1.4c", "org.xmlpull.mxp1.MXParser"),
};
