package com.example.shop;

/** Small enough for Android to inline, and what samples/patch.dex replaces. */
class Prices {

  static int withTax(int cents) {
    return (cents * 120) / 100;
  }
}
