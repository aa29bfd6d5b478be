export const MAPS_PACKAGES = ["com.google.android.gms.maps", "com.google.android.libraries.maps"];
