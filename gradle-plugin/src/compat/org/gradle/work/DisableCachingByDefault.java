package org.gradle.work;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** Lets the plugin compile on a Gradle before 7, which lacks this annotation. It is not packaged. */
@Retention(RetentionPolicy.RUNTIME)
public @interface DisableCachingByDefault {
  String because() default "";
}
