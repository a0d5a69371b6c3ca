import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from harness import BUILD, ROOT, mpi_family, mpirun, read_columns


def shell(script, prefix=None):
    environment = dict(os.environ)
    if prefix:
        environment.update(PATH=f"{prefix}/bin:{os.environ['PATH']}", PREFIX=str(prefix))
    done = subprocess.run(["bash", "-ec", script], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module", params=["cmake --install", "deb"])
def prefix(request, needs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    if request.param == "deb":
        needs(shutil.which("dpkg-shlibdeps"), "dpkg-dev")
        shell(f"cd '{folder}'; cpack --config '{BUILD}/CPackConfig.cmake'; dpkg-deb -x *.deb root")
        assert f"libhdf5-{mpi_family()}" in shell(f"dpkg-deb -f '{folder}'/*.deb Depends")
        return folder / "root/usr"
    shell(f"cmake --install '{BUILD}' --prefix '{folder}'")
    return folder


def test_the_main_job_runs_outside_the_checkout(prefix):
    shell(
        f"""cp "$PREFIX"/share/schedbound/examples/{{study.json,jobs.csv,orders.json}} .
        schedbound generate single --param n=10 --count 3 >generated.jsonl
        {mpirun()} -n 2 schedbound run --study study.json -o out.h5
        schedbound verify out.h5
        test -x "$PREFIX"/share/schedbound/slurm/study.sbatch""",
        prefix,
    )
    assert len(read_columns(Path("out.h5"))["instances/name"]) == 9


def link_example(prefix, tool, is_shared):
    """Returns the libraries that the program loads, once it has run without any help."""
    shutil.copy(ROOT / "examples/library.c", ".")
    Path("CMakeLists.txt").write_text(
        f"""cmake_minimum_required(VERSION 3.18)
        project(user C)
        find_package(schedbound REQUIRED)
        add_executable(user library.c)
        target_link_libraries(user schedbound::{"shared" if is_shared else "schedbound"})"""
    )
    package = "schedbound-shared" if is_shared else "schedbound"
    build = {
        "pkg-config": f"""export PKG_CONFIG_PATH=$(dirname "$(find "$PREFIX" -name schedbound.pc)")
            cc -Wall -Werror library.c -o user $(pkg-config --cflags --libs {package})""",
        "cmake": 'cmake -DCMAKE_PREFIX_PATH="$PREFIX" . && cmake --build .',
    }
    shell(build[tool], prefix)
    assert "optimal: cost 115, lower bound 115" in shell("env -u LD_LIBRARY_PATH ./user")
    return shell("ldd user")


@pytest.mark.parametrize("is_shared", [False, True])
@pytest.mark.parametrize("tool", ["pkg-config", "cmake"])
def test_a_c_program_links_the_library_without_mpi_or_hdf5(prefix, tool, is_shared):
    libraries = link_example(prefix, tool, is_shared)
    assert "libglpk" in libraries and "libmpi" not in libraries and "hdf5" not in libraries
    assert ("libschedbound.so.0 => " in libraries) == is_shared


def test_the_shared_library_exports_the_headers_functions_and_no_more(prefix):
    [library] = prefix.rglob("libschedbound.so.0")
    exported = set(shell(f"nm -D --defined-only --format=just-symbols '{library}'").split())
    header = shell(f"cc -E -P '{prefix}/include/schedbound.h'")
    functions = set(re.findall(r"\b(sb_\w+)\s*\(", header))
    assert "sb_solve" in functions and exported == functions


@pytest.mark.parametrize("folders", [["LIBDIR"], ["INCLUDEDIR"], ["LIBDIR", "INCLUDEDIR"]])
def test_absolute_installation_folders(folders):
    here = Path.cwd()
    places = {"LIBDIR": here / "prefix/lib", "INCLUDEDIR": here / "prefix/include"}
    places |= {name: here / name for name in folders}
    options = " ".join(f"'-DCMAKE_INSTALL_{name}={places[name]}'" for name in folders)
    # The libraries are taken from the main build, which saves compiling them again.
    shell(
        f"""cmake -S '{ROOT}' -B build -DSCHEDBOUND_CORE_ONLY=ON -DCMAKE_INSTALL_LIBDIR=lib \
            '-DCMAKE_INSTALL_PREFIX={here}/prefix' {options}
        cp -P '{BUILD}'/src/libschedbound.* build/src
        cmake --install build"""
    )
    for package in ["schedbound", "schedbound-shared"]:
        ask = f"PKG_CONFIG_PATH='{places['LIBDIR']}/pkgconfig' pkg-config {package} --variable"
        for name, place in places.items():
            assert Path(shell(f"{ask}={name.lower()}").strip()).resolve() == place
    link_example(places["LIBDIR"], "pkg-config", is_shared=False)
    link_example(places["LIBDIR"] / "cmake/schedbound", "cmake", is_shared=True)


def test_an_mpi_is_never_paired_with_the_others_hdf5(needs):
    needs(shutil.which("h5pcc.mpich") and shutil.which("h5pcc.openmpi"), "Debian's two HDF5s")
    mixed = f"-DHDF5_C_COMPILER_EXECUTABLE={shutil.which('h5pcc.mpich')}"
    done = subprocess.run(["cmake", "-S", ROOT, "-B", "b", mixed], capture_output=True, text=True)
    assert done.returncode != 0
    assert "built with another MPI" in " ".join(done.stderr.split())


def test_the_man_page(prefix, needs):
    needs(shutil.which("groff"), "groff")
    text = shell('groff -man -ww -Tascii -P-cbou "$PREFIX/share/man/man1/schedbound.1"', prefix)
    assert "--retry-failed" in text and "--columns" in text
    assert "warning" not in text.split("SCHEDBOUND(1)")[-1]


@pytest.mark.parametrize(
    ("line", "choices"),
    [
        ("ve", "verify"),
        ("run --wall", "--walltime"),
        ("run --problem orders", "orders orders-pmtn"),
        ("solve --algorithm online,pri", "online,primal-dual"),
        ("generate pre", "preemption-gap"),
    ],
)
def test_completion(prefix, line, choices):
    script = f"""source "$PREFIX/share/bash-completion/completions/schedbound"
        COMP_WORDS=(schedbound {line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
        _schedbound schedbound "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
        echo "${{COMPREPLY[*]}}" """
    assert shell(script, prefix).strip() == choices


def test_set_up_names_what_is_missing():
    Path("bin").mkdir()
    Path("bin/bash").symlink_to(shutil.which("bash"))
    done = subprocess.run(
        [ROOT / "scripts/set-up", "build"], env={"PATH": "bin"}, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "missing: cc make cmake mpicc mpirun" in done.stderr
