package org.objectweb.asm;

public class ClassReader {

  public ClassReader(byte[] bytes) {}

  public native void accept(ClassVisitor visitor, int options);
}
