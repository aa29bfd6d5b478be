package com.example.shop;

import android.app.Activity;
import android.os.Bundle;
import android.util.Log;
import com.example.pay.PayClient;
import java.io.IOException;

public class CheckoutActivity extends Activity implements Runnable {

  @Override
  protected void onCreate(Bundle state) {
    super.onCreate(state);
    new Thread(this).start();
  }

  @Override
  public void run() {
    try {
      new PayClient().pay("total=" + Prices.withTax(100));
    } catch (IOException failure) {
      Log.w("Shop", "The payment failed", failure);
    }
  }
}
