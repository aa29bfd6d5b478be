package planter;

import java.io.FileOutputStream;
import java.util.Collections;
import java.util.Random;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Copies a jar, and starts at most one method of each class with a call that passes the class's name. Arguments: in, out, seed. */
public class Planter extends ClassVisitor {

  private final Random random;
  private String className;

  Planter(ClassWriter writer, String className, Random random) {
    super(Opcodes.ASM9, writer);
    this.className = className;
    this.random = random;
  }

  public static void main(String[] args) throws Exception {
    Random random = new Random(Long.parseLong(args[2]));
    try (
      JarFile in = new JarFile(args[0]);
      JarOutputStream out = new JarOutputStream(new FileOutputStream(args[1]))
    ) {
      for (JarEntry entry : Collections.list(in.entries())) {
        byte[] bytes = in.getInputStream(entry).readAllBytes();
        if (entry.getName().endsWith(".class")) {
          ClassReader reader = new ClassReader(bytes);
          ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
          reader.accept(new Planter(writer, reader.getClassName().replace('/', '.'), random), 0);
          bytes = writer.toByteArray();
        }
        out.putNextEntry(new JarEntry(entry.getName()));
        out.write(bytes);
      }
    }
  }

  @Override
  public MethodVisitor visitMethod(
    int access,
    String name,
    String descriptor,
    String signature,
    String[] exceptions
  ) {
    return new MethodVisitor(api, super.visitMethod(access, name, descriptor, signature, exceptions)) {
      @Override
      public void visitCode() {
        super.visitCode();
        if (className == null || random.nextInt(4) > 0) return;
        // Without dots, since a whole name in a string would count as loading the class.
        super.visitLdcInsn(className.replace('.', ' '));
        super.visitInsn(Opcodes.ACONST_NULL);
        String equals = "(Ljava/lang/Object;Ljava/lang/Object;)Z";
        super.visitMethodInsn(
          Opcodes.INVOKESTATIC,
          "org/apache/http/util/LangUtils",
          "equals",
          equals,
          false
        );
        super.visitInsn(Opcodes.POP);
        className = null;
      }
    };
  }
}
