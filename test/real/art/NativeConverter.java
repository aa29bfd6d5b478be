package libcore.icu;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CoderResult;

/** Stands in for ICU. Every charset is Latin-1. */
public final class NativeConverter extends Charset {

  private NativeConverter(String name) {
    super(name, null);
  }

  public static Charset charsetForName(String name) {
    return new NativeConverter(name);
  }

  @Override
  public boolean contains(Charset other) {
    return true;
  }

  @Override
  public CharsetDecoder newDecoder() {
    return new CharsetDecoder(this, 1, 1) {
      @Override
      protected CoderResult decodeLoop(ByteBuffer bytes, CharBuffer text) {
        while (bytes.hasRemaining() && text.hasRemaining()) text.put((char) Byte.toUnsignedInt(bytes.get()));
        return bytes.hasRemaining() ? CoderResult.OVERFLOW : CoderResult.UNDERFLOW;
      }
    };
  }

  @Override
  public CharsetEncoder newEncoder() {
    return new CharsetEncoder(this, 1, 1) {
      @Override
      protected CoderResult encodeLoop(CharBuffer text, ByteBuffer bytes) {
        while (text.hasRemaining() && bytes.hasRemaining()) bytes.put((byte) text.get());
        return text.hasRemaining() ? CoderResult.OVERFLOW : CoderResult.UNDERFLOW;
      }
    };
  }
}
