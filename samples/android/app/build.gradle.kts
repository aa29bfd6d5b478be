plugins {
    id("com.android.application")
    id("apache.legacy.detect")
}

android {
    namespace = "com.example.shop"
    compileSdk = 35
    defaultConfig {
        minSdk = 21
        targetSdk = 35
    }
}

dependencies {
    implementation(files("../../libs/pay-sdk-1.0.jar"))
}

apacheLegacy {
    // The app would crash, so the check fails. -PfailOn=never only reports.
    failOn.set(providers.gradleProperty("failOn"))
}
