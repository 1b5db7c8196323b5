includes = run_command(py, '-c', 'import numpy.f2py as f, numpy; print(numpy.get_include(), f.get_include(), sep="\\n")',
                       check: true).stdout().strip().split('\n')

# The libraries, their header and the module lie side by side, also in an editable installation.
folder = py.get_install_dir() / 'pfaffian'
beside = {'linux': '$ORIGIN', 'darwin': '@loader_path'}.get(host_machine.system(), '')
foreach file : bundled_blas
  fs.copyfile(file, install: true, install_dir: folder)
endforeach
custom_target(input: header, output: 'pfaffian.h', command: [copy, '@INPUT@', '@OUTPUT@'], install: true, install_dir: folder)
foreach input : cmake_files
  configure_file(input: input, output: '@BASENAME@', install_dir: folder,
                 configuration: {'VERSION': meson.project_version(), 'TO_LIBRARIES': '.', 'TO_HEADERS': '.'})
endforeach
foreach input : [compat_pkgconfig, 'pfaffian.pc.in']
  configure_file(input: input, output: '@BASENAME@', install_dir: folder, configuration: compat_linking + {'LIBRARIES': '${pcfiledir}'})
endforeach
gmp_version = []
foreach part : ['', '_MINOR', '_PATCHLEVEL']
  gmp_version += cc.get_define('__GNU_MP_VERSION' + part, prefix: '#include <gmp.h>', dependencies: gmp)
endforeach
configure_file(input: 'BUNDLED.txt.in', output: '@BASENAME@', install_dir: folder, configuration: {'VERSION': '.'.join(gmp_version)})
fs.copyfile('../fortran/compat/paper_householder.f', install: true, install_dir: folder)

place = {'build_rpath': beside, 'install_rpath': beside, 'install_dir': folder}
library = shared_library('pfaffian', kwargs: library_options + place)
compat = shared_library('pfaffian-compat', kwargs: compat_options + place, link_with: library)
shared_library('pfaffian-xla', xla_source, headers, kwargs: place, include_directories: [binding_includes, '../fortran/compat'],
               link_with: library, install: true)

wrapper = custom_target(
  input: signatures,
  output: '_fortranmodule.c',
  command: [py, '-m', 'numpy.f2py', '--quiet', '--skip-empty-wrappers', '@INPUT@', '--build-dir', '@OUTDIR@'],
)
py.extension_module('_fortran', wrapper, includes[1] / 'fortranobject.c', binding_sources,
  include_directories: binding_includes,
  c_args: ['-I' + includes[0], '-I' + includes[1], cc.get_supported_arguments('-Wno-stringop-truncation')],
  # The wrappers only convert arguments, and compile in half the time.
  override_options: ['optimization=1'],
  link_args: binding_link_args,
  link_with: library,
  dependencies: dependency('threads'),
  install_rpath: beside,
  install: true,
  subdir: 'pfaffian',
)

py.install_sources(
  '__init__.py',
  '_canonical.py',
  '_config.py',
  '_derivatives.py',
  '_errors.py',
  '_exact/__init__.py',
  '_exact/elements.py',
  '_exact/integers.py',
  '_exact/logarithm.py',
  '_exact/multiprecision.py',
  '_exact/residues.py',
  '_exact/rings.py',
  '_exact/sparse.py',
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
  '_numba/__init__.py',
  '_numba/caches.py',
  '_numba/calls.py',
  '_numba/functions.py',
  '_numba/options.py',
  '_numba/systems.py',
  '_numba/updater.py',
  '_plan.py',
  '_progress.py',
  '_results.py',
  '_sparse/__init__.py',
  '_sparse/band.py',
  '_sparse/systems.py',
  '_stacks.py',
  '_tridiagonal.py',
  '_updater.py',
  '_updater_pickles.py',
  '_values.py',
  'jax/__init__.py',
  'jax/_elimination.py',
  'jax/_handler.py',
  'jax/_primitive.py',
  'jax/_undefined.py',
  'lowlevel.py',
  'pfapack/__init__.py',
  'pfapack/ctypes.py',
  'pfapack/exceptions.py',
  'pfapack/pfaffian.py',
  'py.typed',
  'torch/__init__.py',
  'torch/_autograd.py',
  'torch/_operators.py',
  preserve_path: true,
  subdir: 'pfaffian',
)
