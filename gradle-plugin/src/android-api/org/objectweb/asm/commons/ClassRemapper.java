package org.objectweb.asm.commons;

import org.objectweb.asm.ClassVisitor;

public class ClassRemapper extends ClassVisitor {

  public ClassRemapper(ClassVisitor next, Remapper remapper) {}
}
