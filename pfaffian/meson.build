includes = run_command(py, '-c', 'import numpy.f2py as f, numpy; print(numpy.get_include(), f.get_include(), sep="\\n")',
                       check: true).stdout().strip().split('\n')
link_args = []
if host_machine.system() == 'linux'
  link_args += ['-Wl,--version-script=' + exports, '-Wl,--wrap=log']
  host_sources += old_glibc
endif

beside = bundled_blas.length() > 0 ? '$ORIGIN' : ''
foreach library : bundled_blas
  fs.copyfile(library, install: true, install_dir: py.get_install_dir() / 'pfaffian')
endforeach

# The whole library is compiled once for each instruction set, and _native.py picks one.
variants = {'_fortran': []}
# On Windows, GCC does not align the stack for 256-bit registers.
if host_machine.cpu_family() == 'x86_64' and host_machine.system() != 'windows' and fc.has_multi_arguments('-mavx2', '-mfma')
  variants += {'_fortran_avx2': ['-mavx2', '-mfma']}
endif
foreach name, instruction_args : variants
  wrapper = custom_target(
    input: entry_points,
    output: name + 'module.c',
    command: [py, '-m', 'numpy.f2py', '--quiet', '--lower', '--skip-empty-wrappers', '-m', name, '@INPUT@',
              '--build-dir', '@OUTDIR@'],
  )
  py.extension_module(name,
    wrapper, includes[1] / 'fortranobject.c', sources, entry_points, host_sources,
    c_args: ['-I' + includes[0], '-I' + includes[1], host_args, instruction_args,
             cc.get_supported_arguments('-Wno-stringop-truncation')],
    fortran_args: kernel_args + instruction_args,
    link_args: link_args,
    link_with: f77,
    link_language: 'fortran',
    dependencies: libraries,
    build_rpath: beside,
    install_rpath: beside,
    install: true,
    subdir: 'pfaffian',
  )
endforeach

py.install_sources(
  '__init__.py',
  '_canonical.py',
  '_config.py',
  '_derivatives.py',
  '_errors.py',
  '_exact/__init__.py',
  '_exact/integers.py',
  '_exact/logarithm.py',
  '_exact/multiprecision.py',
  '_exact/rings.py',
  '_exact/symbolic.py',
  '_factor.py',
  '_fortran.pyi',
  '_input/__init__.py',
  '_input/band.py',
  '_input/dense.py',
  '_input/exact.py',
  '_input/integers.py',
  '_input/skewness.py',
  '_input/sparse.py',
  '_inverse.py',
  '_minors.py',
  '_native.py',
  '_progress.py',
  '_results.py',
  '_sparse/__init__.py',
  '_sparse/band.py',
  '_sparse/fronts.py',
  '_sparse/memory.py',
  '_sparse/rows.py',
  '_stacks.py',
  '_tridiagonal.py',
  '_updater.py',
  '_values.py',
  'jax.py',
  'lowlevel.py',
  'pfapack/__init__.py',
  'pfapack/_shared.py',
  'pfapack/ctypes.py',
  'pfapack/exceptions.py',
  'pfapack/pfaffian.py',
  'py.typed',
  'torch.py',
  preserve_path: true,
  subdir: 'pfaffian',
)
