"""Parameter files and --set. The samples are files of release 1, which every later release must read."""

from typing import Any
from xml.etree import ElementTree

from support import SAMPLES, CommandTest, grid_eigenvalues

MUELU = "Automatic Preconditioner/MueLu/"


def flatten(element: ElementTree.Element, prefix: str = "") -> dict[str, Any]:
    values: dict[str, Any] = {}
    for child in element:
        path = prefix + child.attrib["name"]
        if child.tag == "ParameterList":
            values |= flatten(child, path + "/")
        else:
            readers: dict[str, Any] = {"int": int, "double": float, "bool": "true".__eq__}
            values[path] = readers.get(child.attrib["type"], str)(child.attrib["value"])
    return values


class ParameterTest(CommandTest):
    def effective(self, *arguments: str) -> dict[str, Any]:
        return flatten(ElementTree.fromstring(self.run_epic(*arguments, "--print-params=xml").stdout))

    def test_only_the_default_tolerance_follows_the_rounding_floor(self) -> None:
        default = self.effective()
        self.assertEqual((default["Convergence Tolerance"], default["Accept Rounding Floor"]), (1e-8, True))
        (self.folder / "p.yaml").write_text("Convergence Tolerance: 1e-8\n")
        self.assertFalse(self.effective("--params=p.yaml")["Accept Rounding Floor"])
        (self.folder / "p.yaml").write_text("Accept Rounding Floor: true\n")
        self.assertFalse(self.effective("--params=p.yaml", "--tol=1e-8")["Accept Rounding Floor"])

    def test_flags_override_the_file_wherever_they_stand(self) -> None:
        flags = [
            "--tol=1e-3",
            "--set",
            MUELU + "max levels=7",
            "--set=Variant=paper",
            "--set=Convergence Norm=2",
        ]
        values = self.effective(*flags, f"--params={SAMPLES / 'parameters-1.yaml'}")
        expected = {
            "Convergence Tolerance": 1e-3,
            "Variant": "Paper",
            "Convergence Norm": "2",
            MUELU + "max levels": 7,
            MUELU + "coarse: max size": 50,
        }
        self.assertEqual({key: values[key] for key in expected}, expected)

    def test_the_printed_list_reads_back_exactly(self) -> None:
        flags = ["--tol=1.2345678901234567e-9"]
        for value in ["a: b=2.0", "quoted='3'", "list=[1, 2.5]", "words=[a, '1']", 'markup=<a & "b">']:
            flags.append(f"--set={MUELU}{value}")
        xml = self.run_epic(*flags, "--print-params=xml").stdout
        self.assertEqual(flatten(ElementTree.fromstring(xml))["Convergence Tolerance"], 1.2345678901234567e-9)
        (self.folder / "p.xml").write_text(xml)
        (self.folder / "p.yaml").write_text(self.run_epic("--params=p.xml", "--print-params").stdout)
        self.assertEqual(self.run_epic("--params=p.yaml", "--print-params=xml").stdout, xml)

    def test_files_and_flags_of_release_1_still_mean_the_same(self) -> None:
        for name in ("parameters-1.xml", "parameters-1.yaml"):
            with self.subTest(name):
                report = self.solve("--gallery", "laplace2d:20", "--nev", "3", f"--params={SAMPLES / name}")
                self.assertEqual((report["tolerance"], report["warnings"]), (1e-10, []))
                self.assertEqual(report["preconditioner"], "MueLu")
                self.assert_values(report, grid_eigenvalues(20, 3))

    def test_files_saved_on_windows_are_read(self) -> None:
        for name, encoding in (("parameters-1.xml", "utf-16"), ("parameters-1.yaml", "utf-8-sig")):
            with self.subTest(name):
                (self.folder / "p").write_text(
                    (SAMPLES / name).read_text(), encoding=encoding, newline="\r\n"
                )
                self.assertEqual(self.effective("--params=p")[MUELU + "coarse: max size"], 50)

    def test_an_unknown_key_is_an_error_in_a_flag_and_a_warning_in_a_file(self) -> None:
        self.assert_refused(["--print-params", "--set=Basis Sise=9"], 'did you mean "Basis Size"?')
        (self.folder / "p.yaml").write_text("Shift: 1\n")
        warning = self.run_epic("--params=p.yaml", "--print-params").stderr
        self.assertRegex(warning, r"warning: p\.yaml: .*\"Automatic Preconditioner/Shift\"")

    def test_a_bad_file_is_refused_with_its_name_and_the_cause(self) -> None:
        cases = [
            ("Guard: true\nGuard: false\n", "p:2: "),
            ("Which: smallest\n", '"SR"'),
            ("a: &loop {b: *loop}\n", "nested too deeply"),
            (
                '<ParameterList><Parameter name="Smoothness" type="double" value="1,5"/></ParameterList>',
                '"1,5"',
            ),
            ("<ParameterList>\n<Parameter ", "line 2"),
        ]
        for text, phrase in cases:
            with self.subTest(text):
                (self.folder / "p").write_text(text)
                self.assert_refused(["--params=p", "--print-params"], "epic: p:", phrase)
