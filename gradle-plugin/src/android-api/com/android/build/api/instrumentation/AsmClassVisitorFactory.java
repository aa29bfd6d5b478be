package com.android.build.api.instrumentation;

import org.gradle.api.provider.Property;
import org.objectweb.asm.ClassVisitor;

public interface AsmClassVisitorFactory<T extends InstrumentationParameters> {
  Property<T> getParameters();
  ClassVisitor createClassVisitor(ClassContext context, ClassVisitor next);
  boolean isInstrumentable(ClassData data);
}
