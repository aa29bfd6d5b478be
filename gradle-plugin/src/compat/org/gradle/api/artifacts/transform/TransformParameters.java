package org.gradle.api.artifacts.transform;

public interface TransformParameters {}
