// Starts ART with the arguments before "--", and runs Runner.main with those after it.
#include <jni.h>
#include <unistd.h>

#include <string_view>
#include <vector>

int main(int count, char** arguments) {
  std::vector<JavaVMOption> options;
  int next = 1;
  while (next < count && std::string_view(arguments[next]) != "--") options.push_back({arguments[next++], nullptr});
  next++;

  JavaVMInitArgs settings{JNI_VERSION_1_6, jint(options.size()), options.data(), JNI_FALSE};
  JavaVM* vm;
  JNIEnv* env;
  if (next > count || JNI_CreateJavaVM(&vm, reinterpret_cast<void**>(&env), &settings) != JNI_OK) _exit(2);

  jobjectArray rest = env->NewObjectArray(count - next, env->FindClass("java/lang/String"), nullptr);
  for (int at = next; at < count; at++) env->SetObjectArrayElement(rest, at - next, env->NewStringUTF(arguments[at]));
  if (jclass runner = env->FindClass("art/Runner")) {
    env->CallStaticVoidMethod(runner, env->GetStaticMethodID(runner, "main", "([Ljava/lang/String;)V"), rest);
  }
  bool hasFailed = env->ExceptionCheck();
  if (hasFailed) env->ExceptionDescribe();
  // Shutting the runtime down needs native methods that natives.cc lacks.
  _exit(hasFailed ? 2 : 0);
}
