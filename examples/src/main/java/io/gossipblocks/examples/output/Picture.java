package io.gossipblocks.examples.output;

import io.gossipblocks.examples.input.BadInput;
import java.awt.AWTError;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.imageio.ImageIO;

/** Draws panels side by side into a PNG. */
public final class Picture {
  private Picture() {}

  /** Writes the picture or, where Java has no fonts or graphics, says so and goes on. */
  public static void write(Path file, List<Plot> panels) {
    System.setProperty("java.awt.headless", "true");
    try {
      Files.deleteIfExists(file);
      BufferedImage image = draw(panels);
      try (OutputStream out = Files.newOutputStream(file)) {
        ImageIO.write(image, "png", out);
      }
    } catch (IOException e) {
      throw new BadInput("cannot write " + file + ": " + BadInput.reason(e));
    } catch (LinkageError | InternalError | AWTError | RuntimeException e) {
      System.err.println(
          "note: " + file + " is not drawn; plots need fontconfig and a font (" + e + ")");
    }
  }

  private static BufferedImage draw(List<Plot> panels) {
    int count = panels.size();
    boolean maps = panels.stream().allMatch(p -> p.xLabel.isEmpty() && p.yLabel.isEmpty());
    int columns = count == 4 && !maps ? 2 : Math.min(count, maps ? 4 : 3);
    int rows = (count + columns - 1) / columns;
    int width = maps ? 420 : count == 1 ? 900 : columns == 2 ? 640 : 520;
    int height = maps ? 440 : count == 1 ? 560 : 480;
    BufferedImage image =
        new BufferedImage(columns * width, rows * height, BufferedImage.TYPE_INT_RGB);
    Graphics2D graphics = image.createGraphics();
    graphics.setColor(Color.WHITE);
    graphics.fillRect(0, 0, image.getWidth(), image.getHeight());
    for (int i = 0; i < count; i++) {
      Chart.of(panels.get(i))
          .draw(graphics, new Rectangle(i % columns * width, i / columns * height, width, height));
    }
    graphics.dispose();
    return image;
  }
}
