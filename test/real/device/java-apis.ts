// Apps with minSdk 29, on libraries that the check for Java APIs was not built on.
// `lacks` is what Android's runtime said when it ran them, before any was scanned.
const checks = ["java"];
const app = (module, code, lacks) => ({ checks, minSdk: 29, modules: [module], code, lacks });

export const JAVA_APPS = {
  Woodstox: app(
    "com.fasterxml.woodstox:woodstox-core:6.5.1",
    'return new com.ctc.wstx.stax.WstxInputFactory().createXMLStreamReader(new java.io.StringReader("<a/>")).next();',
    "XMLInputFactory",
  ),
  "ZXing for desktops": app(
    "com.google.zxing:javase:3.5.2",
    "return com.google.zxing.client.j2se.MatrixToImageWriter.toBufferedImage(new com.google.zxing.common.BitMatrix(2)) != null;",
    "BufferedImage",
  ),
  "Dropwizard's JVM metrics": app(
    "io.dropwizard.metrics:metrics-jvm:4.2.19",
    "return new com.codahale.metrics.jvm.MemoryUsageGaugeSet().getMetrics().size();",
    "ManagementFactory",
  ),
  "Caffeine 3": app(
    "com.github.ben-manes.caffeine:caffeine:3.1.8",
    "return com.github.benmanes.caffeine.cache.Caffeine.newBuilder().build().estimatedSize();",
    "getLogger",
  ),
  Thumbnailator: app(
    "net.coobird:thumbnailator:0.4.20",
    "return net.coobird.thumbnailator.Thumbnails.of(new java.io.ByteArrayInputStream(new byte[1])).size(1, 1).asBufferedImage() != null;",
    "RenderingHints",
  ),
  JXPath: app(
    "commons-jxpath:commons-jxpath:1.3",
    "return org.apache.commons.jxpath.JXPathIntrospector.getBeanInfo(Main.class).getPropertyDescriptors().length;",
    "Introspector",
  ),
  "Commons Lang": app(
    "org.apache.commons:commons-lang3:3.14.0",
    'return org.apache.commons.lang3.StringUtils.abbreviate("abcdefghij", 6) + org.apache.commons.lang3.builder.ToStringBuilder.reflectionToString(new StringBuffer[0]);',
  ),
  "Commons CSV": app(
    "org.apache.commons:commons-csv:1.10.0",
    'return org.apache.commons.csv.CSVParser.parse("a,b", org.apache.commons.csv.CSVFormat.DEFAULT).getRecords().toString();',
  ),
  "ZXing's core": app(
    "com.google.zxing:core:3.5.2",
    'return new com.google.zxing.qrcode.QRCodeWriter().encode("a", com.google.zxing.BarcodeFormat.QR_CODE, 30, 30).getWidth();',
  ),
  Vavr: app("io.vavr:vavr:0.10.4", "return io.vavr.collection.List.of(1, 2).map(it -> it + 1).mkString();"),
  "java-diff-utils": app(
    "io.github.java-diff-utils:java-diff-utils:4.12",
    'return com.github.difflib.DiffUtils.diff("a", "b", null).toString();',
  ),
  Reactor: app(
    "io.projectreactor:reactor-core:3.6.2",
    "return reactor.core.publisher.Flux.just(1, 2).map(it -> it + 1).blockLast();",
  ),
  "Commons Math": app(
    "org.apache.commons:commons-math3:3.6.1",
    "return new org.apache.commons.math3.stat.descriptive.DescriptiveStatistics(new double[] { 1, 2 }).getMean();",
  ),
};
