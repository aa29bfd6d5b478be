package org.objectweb.asm;

public abstract class ClassVisitor {}
