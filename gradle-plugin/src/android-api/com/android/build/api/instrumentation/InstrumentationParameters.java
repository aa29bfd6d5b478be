package com.android.build.api.instrumentation;

public interface InstrumentationParameters extends java.io.Serializable {}
