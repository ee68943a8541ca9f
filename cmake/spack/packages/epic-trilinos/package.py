"""The Spack recipe. It builds the checkout that it lies in; see docs/install.md."""

from pathlib import Path

from spack.package import CMakePackage, CudaPackage, conflicts, depends_on, extends, variant, version

CHECKOUT = Path(__file__).resolve().parents[4]


class EpicTrilinos(CMakePackage, CudaPackage):
    """A preconditioned eigensolver for Trilinos, which takes the place of Anasazi's LOBPCG."""

    git = CHECKOUT.as_uri()
    version("main", branch="main")

    variant("command", default=True, description="The epic command")
    variant("mumps", default=True, description="MUMPS, for indefinite matrices and counts of eigenvalues")
    variant("scotch", default=True, description="PT-Scotch, to partition rows that are scattered over ranks")
    variant("python", default=False, description="The Python package epic_trilinos")

    depends_on("cxx", type="build")
    depends_on("cmake@3.23:", type="build")
    depends_on("mpi")
    depends_on("trilinos@13.2: +mpi +tpetra +anasazi +belos +ifpack2 +amesos2 +muelu +zoltan +zoltan2")
    depends_on("mumps@5.3: +mpi +float +double", when="+mumps")
    depends_on("scotch@7: +mpi", when="+scotch")
    for front in ("+command", "+python"):
        for library in (
            "libarchive",
            "zlib-api",
            "fast-float",
            "matio",
            "pugixml",
            "utf8proc",
            "nlohmann-json",
            "yaml-cpp",
        ):
            depends_on(library, when=front)

    extends("python", when="+python")
    depends_on("python@3.10:", when="+python", type=("build", "link", "run"))
    depends_on("py-pybind11@2.10:", when="+python", type="build")
    depends_on("py-numpy@1.24:", when="+python", type="run")
    depends_on("py-scipy@1.10:", when="+python", type="run")

    depends_on("trilinos ~cuda", when="~cuda")
    depends_on("kokkos-nvcc-wrapper", when="+cuda", type="build")
    conflicts("cuda_arch=none", when="+cuda", msg="Name the GPU, as in cuda_arch=80")
    conflicts("^trilinos@:13.2", when="+cuda", msg="Its sparse matrix product races on GPUs after Volta")
    for architecture in CudaPackage.cuda_arch_values:
        depends_on(
            f"trilinos +cuda +wrapper cuda_arch={architecture}", when=f"+cuda cuda_arch={architecture}"
        )

    def cmake_args(self) -> list[str]:
        options = [
            self.define_from_variant("EPIC_BUILD_COMMAND", "command"),
            self.define_from_variant("EPIC_WITH_MUMPS", "mumps"),
            self.define_from_variant("EPIC_WITH_PTSCOTCH", "scotch"),
            self.define_from_variant("EPIC_BUILD_PYTHON", "python"),
        ]
        if self.spec.satisfies("+python"):
            python = self.spec["python"]
            options.append(self.define("Python_EXECUTABLE", python.command.path))
            options.append(self.define("EPIC_PYTHON_INSTALL_DIR", python.package.platlib))
        if self.spec.satisfies("+cuda"):
            wrapper = self.spec["kokkos-nvcc-wrapper"].prefix.bin.nvcc_wrapper
            architecture = self.spec.variants["cuda_arch"].value[0]
            options.append(self.define("CMAKE_CXX_COMPILER", wrapper))
            options.append(self.define("CMAKE_CXX_FLAGS", f"-arch=sm_{architecture} -expt-extended-lambda"))
        return options
