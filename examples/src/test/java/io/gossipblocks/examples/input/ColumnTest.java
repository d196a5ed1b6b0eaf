package io.gossipblocks.examples.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ColumnTest extends Samples {
  private static final String PLAIN = "host,load\nZürich,1.5\nb,-2\nc,3000\n";

  @ParameterizedTest
  @ValueSource(
      strings = {
        PLAIN,
        "host,load\r\na,1.5\r\nb,-2\rc,3000",
        "host;load\na;1,5\nb;-2\nc;3.000\n",
        "host\tload\nNew York\t1.5\nSan Jose\t-2\nLa Paz\t3e3\n",
        "  host   load\n  a \t 1.5\n  b  -2   \n \"c d\"  3000\n",
        "host load\na 1,5\nb -2,0\nc 3000,0\n",
        "host|load\na|1.5\nb|-2\nc|3000\n",
        "\"host\", \"LOAD \"\n\"a, \"\"x\"\"\", \"1,5\"\n\"b\nb\", \"-2\"\n\"c\", \"3000\"\n",
        "# made today\nhost,load\n\na,1.5\n   \n# it's \"odd\nb,-2 # low\nc,3000\n,\n,\n",
        "Load, by host\n\nhost,load\na,1.5\nb,-2\nc,3000\n",
        "Load by host,\nhost,load\na,1.5\nb,-2\nc,3000\n",
        "Load, by host\na;1,5\nb;-2,0\nc;3000,0\n",
        "Source,export\nRows,three\n\nhost,load\na,1.5\nb,-2\nc,3000\n",
        "sep=;\nhost;load\na;1.5\nb;-2\nc;3000\n",
        "```csv\nhost,load\na,1.5\nb,-2\nc,3000\n```\n",
        ",power\nhost,load\n,kW\na,1.5\nb,-2\nc,3000\nTotal,2999.5\n",
        "host,load,\na,１.５,\nb,−2,\nc,\"3,000.0\",\n",
        "host;load\na;1,5\nb;(2)\nc;3\u00a0000\n",
        "host,load\na,$1.5\nb,-$2\nc,$3000\n",
        "host,load\na,1.5\nhost,load\nb,2-\nc,3000\n",
        "a,1.5\nb,-2\nc,3000\n",
        "host load\n---- ----\na 1.5\nb -2\nc 3000\n",
        "host,load\n,-\na,1.5\nb,-2\nc,3000\n",
        "load\n1,5\n-2\n3000\n",
        "load\n1,5\n-2,0\n3000,0\n",
        "Load of hosts\n\nload\n1.5\n-2\n3000\n",
        "1.5\n-2\n3000\n",
        "\"load\"\n\"1,5\"\n\"-2\"\n\"3000\"\n",
      })
  void everyOrdinaryFormGivesTheSameValuesWithOrWithoutTheName(String text) {
    assertThat(files.column(file(text), "Load").values()).containsExactly(1.5, -2, 3000);
    assertThat(files.column(file(text), null).values()).containsExactly(1.5, -2, 3000);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id,load,x\n1,1.5,7\n2,-2,8\n",
        ",load,x\n0,1.5,7\n1,-2,8\n",
        "load x\n1 1.5 7\n2 -2 8\n",
        "# id load x\n1 1.5 7\n2 -2 8\n",
      })
  void aColumnAmongSeveralIsFoundByNameOrNumber(String text) {
    assertThat(files.column(file(text), "load").values()).containsExactly(1.5, -2);
    assertThat(files.column(file(text), "2").values()).containsExactly(1.5, -2);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-16BE,false",
    "UTF-32LE,true",
    "windows-1252,false"
  })
  void everyEncodingGivesTheSameColumn(String charset, boolean marked) {
    String text = (marked ? "\uFEFF" : "") + "Größe,n\n1.5,1\n2,1\n";
    Column column = files.column(file(text.getBytes(Charset.forName(charset))), "größe");
    assertThat(column.name()).isEqualTo("Größe");
    assertThat(column.values()).containsExactly(1.5, 2);
    assertThat(notes).hasSize(charset.startsWith("UTF") ? 0 : 1);
  }

  @Test
  void anotherCodePageCanBeNamed() {
    files.encoding = Charset.forName("windows-1251");
    Path file = file("вес,n\n4,1\n".getBytes(files.encoding));
    assertThat(files.column(file, "ВЕС").values()).containsExactly(4);
  }

  @Test
  void aCompressedFileIsRead() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
      Files.copy(file(PLAIN), out);
    }
    assertThat(files.column(file(bytes.toByteArray()), null).values()).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          host,load/a,1/b,about 2/c,3  | , line 3: the value "about 2" is not a number
          host,load/a,about 1/b,2/c,3  | , line 2: the value "about 1" is not a number
          host,load/a,NaN/b,2/c,3      | , line 2: "a NaN" has no value in column 2
          host,load/a,/b,2/c,3         | , line 2: "a" has no value in column 2
          load/1/#REF!/3               | , line 3: "#REF!" has no value
          host,load/a,1/b,1e999        | , line 3: the value "1e999" is not a number
          host,load/a,1/b,2,5/c,3      | , line 3: "b 2 5" has 3 cells, but the table has 2
          host load n/a 1 1/b 2/c 3 1  | , line 3: "b 2" has 2 cells, but the table has 3
          host;load/a;1,234/b;2        | , line 2: the comma in "1,234" may mark decimals
          host;load/a;1,5/b;2.5        | , line 2: "1,5" has a decimal comma, but "2.5" in line 3
          host,load/a,5%/b,0.2         | , line 3: the value "0.2" has another unit
          host,load/a,1/"b,2/c,3       | , line 3: a quote opens a cell
          load,Load ,load/1,2,3        | , line 1: several columns are named "load"
          host,cpu/a,1                 | : has no column "load"; choose from "host", "cpu"
          a 1,5/b 2,5                  | : commas or spaces may part the columns
          host,load                    | : has no rows below its header
          //                           | : has no rows
          """)
  void whatIsWrongOrAmbiguousIsRefusedWithFileLineAndCause(String rows, String message) {
    Path file = file(rows.replace('/', '\n'));
    assertThatThrownBy(() -> files.column(file, "load"))
        .isInstanceOf(BadInput.class)
        .hasMessageStartingWith(file + message);
  }

  @Test
  void flagsSettleWhatIsAmbiguous() {
    assertThatThrownBy(() -> files.column(file("1,5\n2,5\n"), null))
        .hasMessageContaining("--column")
        .hasMessageContaining("--decimal comma");
    files.decimal = DecimalMark.COMMA;
    assertThat(files.column(file("1,5\n2,5\n"), null).values()).containsExactly(1.5, 2.5);
    files.decimal = DecimalMark.POINT;
    assertThat(files.column(file("a;1,234\nb;2\n"), null).values()).containsExactly(1234, 2);
    files.header = true;
    assertThat(files.column(file("2023,2024\n1,2\n"), "2024").values()).containsExactly(2);
  }

  @Test
  void whateverIsLeftOutIsNoted() {
    files.skipMissing = true;
    Path file = file("Title\nhost,load\n#a,9\nb,1\nc,n/a\nd,\ne,2\nTotal,3\n");
    assertThat(files.column(file, "load").values()).containsExactly(1, 2);
    assertThat(notes)
        .map(note -> note.substring(file.toString().length()))
        .satisfiesExactly(
            note -> assertThat(note).startsWith(", line 1: skipped \"Title\""),
            note -> assertThat(note).startsWith(", line 3: \"#a 9\" and its like are comments"),
            note -> assertThat(note).startsWith(", line 8: skipped \"Total 3\""),
            note -> assertThat(note).startsWith(", line 5: skipped 2 rows without a value"));
  }

  @Test
  void filesThatAreNoTablesAreRefusedAtOnce() throws IOException {
    Path huge = folder.resolve("huge.csv");
    try (RandomAccessFile sparse = new RandomAccessFile(huge.toFile(), "rw")) {
      sparse.setLength(Limits.fileBytes() + 1L);
    }
    assertThatThrownBy(() -> files.column(huge, null)).hasMessageContaining("the limit of");
    assertThatThrownBy(() -> files.column(folder, null)).hasMessageContaining("directory");
    assertThatThrownBy(() -> files.column(folder.resolve("x"), null))
        .hasMessageEndingWith("no such file");
    assertThatThrownBy(() -> files.column(file("PK\3\4"), null)).hasMessageContaining("as CSV");
  }
}
