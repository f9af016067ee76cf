// Convert an image as ImageJ's Image > Type > 8-bit does: java -cp ij.jar Gray.java IN OUT
import ij.ImagePlus;
import ij.io.FileSaver;
import ij.io.Opener;
import ij.process.ImageConverter;

class Gray {
    public static void main(String[] paths) {
        ImagePlus image = new Opener().openImage(paths[0]);
        new ImageConverter(image).convertToGray8();
        new FileSaver(image).saveAsTiff(paths[1]);
    }
}
