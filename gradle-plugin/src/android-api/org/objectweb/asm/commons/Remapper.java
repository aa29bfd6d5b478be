package org.objectweb.asm.commons;

public abstract class Remapper {

  public native String map(String internalName);

  public native Object mapValue(Object value);
}
