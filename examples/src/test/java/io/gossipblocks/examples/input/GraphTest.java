package io.gossipblocks.examples.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GraphTest extends Samples {
  private static final String BANNER = "%%MatrixMarket matrix ";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1 2\n2 3\n3 1\n",
        "# Directed graph\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t1\n",
        "1 2\n2\t3\n3\t1 # back\n",
        "source,target\n1,2\n2,3\n3,1\n",
        "TO;From\n2;1\n3;2\n1;3\n",
        "x,y\n1.0,2.0\n2.0,3.0\n3,1\n",
        ",a,b\n0,1,2\n1,2,3\n2,3,1\n",
        "from,to,time\n1,2,99\n2,3,98\n3,1,97\n",
        "My links\n\n1,2\n2,3\n3,1\n",
        "The links of my site\n1 2\n2 3\n3 1\n",
        "1 2 {}\n2 3 {}\n3 1 {'weight': 1.0}\n",
        BANNER + "coordinate pattern general\n% note\n3 3 3\n1 2\n\n2 3\n3 1\n",
        BANNER + "Coordinate Real General\r\n3 3 4\r\n1 2 1,0\r\n2 3 1\r\n3 1 1e0\r\n1 1 0",
        BANNER + "array integer general\n3 3\n0\n0\n1\n1\n0\n0\n0\n1\n0\n",
      })
  void everyOrdinaryFormGivesTheSameLinks(String text) {
    assertThat(links(text)).containsExactlyInAnyOrder("1>2 1.0", "2>3 1.0", "3>1 1.0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a b 0.5\nb c 2\nc a\n",
        "a;b;0,5\nb;c;2\nc;a;1\n",
        "a,b,0.5\nb,c,1\nc,a,1\nb,c,1\n",
        "Weight,Target,Source\n0.5,b,a\n2,c,b\n1,a,c\n",
        "Links of the week\nfrom to weight\na b 0,5\nb c 2,0\nc a 1,0\n",
      })
  void namesAndWeightsAreKept(String text) {
    assertThat(links(text)).containsExactly("a>b 0.5", "b>c 2.0", "c>a 1.0");
  }

  @Test
  void aFirstRowOfNamesIsALinkUnlessItNamesColumns() {
    assertThat(links("a b\n1 2\n2 a\n")).hasSize(3);
    assertThat(links("New York,Paris\nRome,Oslo\n")).contains("New York>Paris 1.0");
    assertThat(links("From,To\nRome,Oslo\n")).containsExactly("Rome>Oslo 1.0");
    files.header = true;
    assertThat(links("city,twin\nRome,Oslo\n")).containsExactly("Rome>Oslo 1.0");
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1251,Москва,Нижний Новгород",
    "Shift_JIS,とうきょう,おおさか",
    "EUC-KR,서울특별시,부산광역시",
    "windows-1252,Zürich,Besançon"
  })
  void namesInALegacyCodePageKeepTheirSpelling(Charset charset, String a, String b) {
    byte[] bytes = ("from,to\n" + a + "," + b + "\n" + b + "," + a + "\n").getBytes(charset);
    assertThat(files.graph(file(bytes)).names()).containsExactly(a, b);
    assertThat(notes).singleElement().asString().contains("line 2: is not UTF-8");
  }

  @Test
  void namesThatLookAlikeStayApartWithANote() {
    assertThat(links("from,to\nHome,\"a\tb\"\nhome.,\"a\nb\"\n"))
        .containsExactly("Home>a b 1.0", "home.>a b 1.0");
    assertThat(notes).singleElement().asString().contains("line 3: \"home.\" and \"Home\"");
  }

  @Test
  void oneNameInTwoUnicodeFormsIsOneNode() {
    assertThat(files.graph(file("é b\nb e\u0301\n")).names()).containsExactly("é", "b");
  }

  @Test
  void aSymmetricMatrixLinksBothWaysAndKeepsItsLoneNodes() {
    String text = BANNER + "coordinate real symmetric\n4 4 2\n2 1 3\n3 3 5\n";
    assertThat(links(text)).containsExactly("2>1 3.0", "1>2 3.0", "3>3 5.0");
    assertThat(files.graph(file(text)).size()).isEqualTo(4);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 2/3/3 1/1 3                            | line 2: "3" is no link
          7/1 2/3 1/1 3                            | line 1: "7" is no link
          1 2 1/2 3 -1                             | line 2: the weight "-1" is negative
          1 2 1 5/2 3 1 6                          | line 1: "1 2 1 5" has more than
          @coordinate pattern general/2 2 2/1 2    | line 2: promises 2 entries, but 1 follow
          @coordinate pattern general/2 2 1/1 2/2 1 | line 4: is past the 1 entries
          @coordinate pattern general/2 2 1/0 1    | line 3: the row "0" is not a whole number
          @coordinate pattern general/2 3 0        | line 2: a graph needs as many columns
          @coordinate real general/2 2 1/1 2       | line 3: "1 2" should be row, column and value
          @coordinate complex general/1 1 0        | line 1: "matrix coordinate complex general"
          @array real general/2000000000 2000000000 | line 2: the number of rows
          """)
  void whatIsWrongIsRefusedWithLineAndCause(String rows, String message) {
    assertThatThrownBy(() -> links(rows.replace('/', '\n').replace("@", BANNER)))
        .isInstanceOf(BadInput.class)
        .hasMessageContaining("sample.csv, " + message);
  }

  private List<String> links(String text) {
    Graph graph = files.graph(file(text));
    List<String> names = graph.names();
    return IntStream.range(0, graph.links())
        .mapToObj(
            k ->
                names.get(graph.from()[k])
                    + ">"
                    + names.get(graph.to()[k])
                    + " "
                    + graph.weight()[k])
        .toList();
  }
}
