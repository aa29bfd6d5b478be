// The native methods that ART needs to start, load dex and print. Text is ASCII. There are no sockets, and
// no file can be opened.
#include <jni.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cctype>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

#define NATIVE(result, name, ...) extern "C" JNIEXPORT result Java_##name(JNIEnv* env, jobject, ##__VA_ARGS__)
#define STRING "Ljava/lang/String;"

namespace {

const char* textOf(JNIEnv* env, jstring text) { return text ? env->GetStringUTFChars(text, nullptr) : ""; }

template <class... Arguments>
jobject create(JNIEnv* env, const char* className, const char* descriptor, Arguments... arguments) {
  jclass type = env->FindClass(className);
  return env->NewObject(type, env->GetMethodID(type, "<init>", descriptor), arguments...);
}

template <class To, class From>
To sameBits(From from) {
  To to;
  memcpy(&to, &from, sizeof to);
  return to;
}

jlong nanoseconds(clockid_t clock) {
  timespec now;
  clock_gettime(clock, &now);
  return now.tv_sec * 1000000000L + now.tv_nsec;
}

jobject throwNoSuchFile(JNIEnv* env, jstring path) {
  env->Throw(jthrowable(create(env, "android/system/ErrnoException", "(" STRING "I)V", path, ENOENT)));
  return nullptr;
}

}  // namespace

// Output

NATIVE(void, art_Runner_print, jstring text) {
  puts(textOf(env, text));
  fflush(stdout);
}
NATIVE(void, java_lang_System_log, jchar, jstring line, jobject) { fprintf(stderr, "%s\n", textOf(env, line)); }
NATIVE(jint, libcore_io_Linux_writeBytes, jobject, jbyteArray bytes, jint start, jint count) {
  return write(STDERR_FILENO, env->GetByteArrayElements(bytes, nullptr) + start, count);
}

// The system

NATIVE(jlong, java_lang_System_nanoTime) { return nanoseconds(CLOCK_MONOTONIC); }
NATIVE(jlong, java_lang_System_currentTimeMillis) { return nanoseconds(CLOCK_REALTIME) / 1000000; }
NATIVE(jobject, java_lang_System_specialProperties) {
  jobjectArray properties = env->NewObjectArray(2, env->FindClass("java/lang/String"), env->NewStringUTF("user.dir=/"));
  env->SetObjectArrayElement(properties, 1, env->NewStringUTF("java.library.path="));
  return properties;
}
NATIVE(void, android_system_OsConstants_initConstants) {}
NATIVE(jstring, libcore_io_Linux_getenv, jstring name) { return env->NewStringUTF(getenv(textOf(env, name))); }
NATIVE(jint, libcore_io_Linux_getuid) { return 0; }
NATIVE(jlong, libcore_io_Linux_sysconf, jint) { return 1; }
NATIVE(jobject, libcore_io_Linux_getpwuid, jint) {
  jstring name = env->NewStringUTF("art");
  return create(env, "android/system/StructPasswd", "(" STRING "II" STRING STRING ")V", name, 0, 0, name, name);
}
NATIVE(jobject, libcore_io_Linux_uname) {
  jstring name = env->NewStringUTF("Linux");
  const char* descriptor = "(" STRING STRING STRING STRING STRING ")V";
  return create(env, "android/system/StructUtsname", descriptor, name, name, name, name, name);
}

// Files. A class loader only asks whether its dex exists, and ART then opens that itself.

NATIVE(void, java_io_UnixFileSystem_initIDs) {}
NATIVE(jint, java_io_UnixFileSystem_getBooleanAttributes0, jstring path) {
  enum { EXISTS = 1, REGULAR = 2, DIRECTORY = 4 };
  struct stat status;
  if (stat(textOf(env, path), &status) != 0) return 0;
  return EXISTS | (S_ISDIR(status.st_mode) ? DIRECTORY : REGULAR);
}
NATIVE(jstring, java_io_UnixFileSystem_canonicalize0, jstring path) { return path; }
NATIVE(jlong, java_io_UnixFileSystem_getLastModifiedTime0, jobject) { return 0; }
NATIVE(jboolean, libcore_io_Linux_access, jstring path, jint) { return access(textOf(env, path), F_OK) == 0; }
NATIVE(jobject, libcore_io_Linux_stat, jstring path) { return throwNoSuchFile(env, path); }
NATIVE(jobject, libcore_io_Linux_open, jstring path, jint, jint) { return throwNoSuchFile(env, path); }
NATIVE(jstring, libcore_io_Linux_strerror) { return env->NewStringUTF("no such file"); }
NATIVE(jlong, java_util_zip_ZipFile_open, jstring, jint, jlong, jboolean) {
  return env->ThrowNew(env->FindClass("java/io/IOException"), "no resources");
}

// XML parsers size their buffers by this.

NATIVE(jlong, java_lang_Runtime_freeMemory) { return 1 << 24; }

// Numbers. ART calls the last two with neither a JNIEnv nor a class.

NATIVE(jint, java_lang_Float_floatToRawIntBits, jfloat value) { return sameBits<jint>(value); }
NATIVE(jfloat, java_lang_Float_intBitsToFloat, jint bits) { return sameBits<jfloat>(bits); }
NATIVE(jlong, java_lang_Double_doubleToRawLongBits, jdouble value) { return sameBits<jlong>(value); }
NATIVE(jdouble, java_lang_Double_longBitsToDouble, jlong bits) { return sameBits<jdouble>(bits); }


extern "C" JNIEXPORT double Java_java_lang_Math_ceil(double value) { return ceil(value); }
extern "C" JNIEXPORT double Java_java_lang_Math_floor(double value) { return floor(value); }

// Text. A pattern compiles, since static initialisers need that, and cannot match.

#define CHARACTER_TEST(name, test) \
  NATIVE(jboolean, java_lang_Character_is##name##Impl, jint character) { return character < 128 && test(character); }
CHARACTER_TEST(LowerCase, islower)
CHARACTER_TEST(UpperCase, isupper)
CHARACTER_TEST(Digit, isdigit)
CHARACTER_TEST(Letter, isalpha)
CHARACTER_TEST(LetterOrDigit, isalnum)
CHARACTER_TEST(Whitespace, isspace)
NATIVE(jboolean, java_lang_Character_isSpaceCharImpl, jint character) { return character == ' '; }
NATIVE(jstring, libcore_icu_ICU_getIcuVersion) { return env->NewStringUTF("0"); }
NATIVE(jstring, libcore_icu_ICU_getUnicodeVersion) { return env->NewStringUTF("0"); }
NATIVE(jstring, libcore_icu_ICU_getCldrVersion) { return env->NewStringUTF("0"); }
NATIVE(jlong, java_util_regex_Pattern_getNativeFinalizer) { return 1; }
NATIVE(jlong, java_util_regex_Pattern_compileImpl, jstring, jint) { return 1; }
NATIVE(void, libcore_util_NativeAllocationRegistry_applyFreeFunction, jlong, jlong) {}

// Serialisation

NATIVE(void, java_io_ObjectStreamClass_initNative) {}
NATIVE(jboolean, java_io_ObjectStreamClass_hasStaticInitializer, jclass, jboolean) { return false; }
