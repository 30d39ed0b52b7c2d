package a;

import org.junit.Test;
import static org.junit.Assert.*;

public class Calc_ESTest extends Calc_ESTest_scaffolding {
  @Test(timeout = 4000)
  public void test0() throws Throwable {
      Calc calc0 = new Calc();
      int int0 = calc0.größer(3, 4);
      assertEquals(3, int0);
  }

  @Test(timeout = 4000)
  public void test1() throws Throwable {
      try {
        Calc.parse("é // \"");
        fail("Expecting exception: IllegalArgumentException");
      } catch(IllegalArgumentException e) {
         verifyException("a.Calc", e);
      }
  }
}
