subdir('blas')

gmp = dependency('gmp', required: false)
if not gmp.found()
  gmp = cc.find_library('gmp', has_headers: 'gmp.h', required: false)
endif
if not gmp.found()
  error('pfaffian needs GMP and its header (Debian, Ubuntu: apt-get install libgmp-dev; Red Hat: gmp-devel).')
endif
libraries = [blas, gmp, dependency('threads'), cc.find_library('m', required: false)]

# Sums of two doubles are exact only if the compiler fuses no operations by itself.
add_project_arguments(cc.get_supported_arguments('-ffp-contract=off', '-fopenmp-simd'), language: 'c')

# -frecursive keeps local arrays off static storage, so that threads can share the code.
add_project_arguments(fc.get_supported_arguments('-frecursive'), language: 'fortran')
if get_option('checked')
  add_project_arguments('-fcheck=bounds,do,mem,pointer', language: 'fortran')
endif

kernel_args = fc.get_supported_arguments(
  '-fopenmp-simd',
  # These two would take the kernels' short fixed loops out of the registers.
  '-fno-tree-loop-distribute-patterns',
  '-fno-loop-unroll-and-jam',
  '-fno-semantic-interposition',
  # It fires on the descriptor of every array allocated with stat=.
  '-Wno-maybe-uninitialized',
)
if get_option('checked')
  kernel_args += ['-Werror=realloc-lhs-all', '-Werror=unused', '-Werror=implicit-interface']
endif

expand = [fypp, '-I', meson.current_source_dir() / 'src/base',
          '-DBLAS_PREFIX="@0@"'.format(blas_prefix), '-DHAS_GEMMT=' + (has_gemmt ? 'True' : 'False')]
macros = files('src/base/common.fypp')

f77_args = []
if blas_prefix != ''
  f77_args += '-cpp'
  foreach routine : ['DGEMV', 'DGER', 'ZGEMV', 'ZGERU']
    f77_args += '-D@0@=@1@@0@'.format(routine, blas_prefix)
  endforeach
endif
f77 = static_library('f77',
  'f77/pfaffianf.f', 'f77/zpfaffianf.f', 'f77/pfaffianh.f', 'f77/zpfaffianh.f',
  fortran_args: f77_args + fc.get_supported_arguments('-ffixed-line-length-none'),
  pic: true,
)

subdir('src')
if get_option('python')
  subdir('bindings')
  subdir_done()
endif

library = library('pfaffian', sources,
  # Without this flag, flang's pfaffian.mod needs all the private ones beside it.
  fortran_args: kernel_args + fc.get_supported_arguments('-fhermetic-module-files'),
  link_whole: f77,
  link_language: 'fortran',
  dependencies: libraries,
  version: meson.project_version(),
  install: true,
)
# Meson does not install module files by itself.
custom_target(output: 'pfaffian.mod',
  command: [find_program('python3', 'python', native: true), '-c', 'import shutil, sys; shutil.copy(*sys.argv[1:])',
            library.full_path() + '.p/pfaffian.mod', '@OUTPUT@'],
  depends: library,
  install: true,
  install_dir: get_option('includedir') / 'pfaffian',
)
import('pkgconfig').generate(library, subdirs: 'pfaffian', description: 'Pfaffians of skew-symmetric matrices')
subdir('tests')
