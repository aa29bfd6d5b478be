package org.gradle.api.artifacts.transform;

public interface TransformAction<T extends TransformParameters> {
  T getParameters();
  void transform(TransformOutputs outputs);
}
