package org.gradle.api.artifacts.transform;

import java.io.File;

public interface TransformOutputs {
  File file(Object path);
  File dir(Object path);
}
