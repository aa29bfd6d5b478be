package org.objectweb.asm;

public class ClassWriter extends ClassVisitor {

  public ClassWriter(int flags) {}

  public native byte[] toByteArray();
}
