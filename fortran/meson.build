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

fortran_args = fc.get_supported_arguments(
  '-fopenmp-simd',
  # These two would take the kernels' short fixed loops out of the registers.
  '-fno-tree-loop-distribute-patterns',
  '-fno-loop-unroll-and-jam',
  '-fno-semantic-interposition',
  # It changes no result, and lets merge() work on vectors.
  '-fno-trapping-math',
  # It fires on the descriptor of every array allocated with stat=.
  '-Wno-maybe-uninitialized',
)
# The speed of a short loop otherwise depends on where it happens to lie.
kernel_args = fc.get_supported_arguments('-falign-loops=32')
if get_option('checked')
  fortran_args += ['-Werror=realloc-lhs-all', '-Werror=unused', '-Werror=implicit-interface']
endif

subdir('processor')

expand = [fypp, '-m', 're', '-m', 'pathlib', '-m', 'random', '-I', meson.current_source_dir() / 'src/base',
          '-M', meson.current_source_dir() / 'declarations', '-m', 'c_functions',
          '-DBASE="@0@"'.format(fs.as_posix(meson.current_source_dir() / 'src/base')),
          '-DBLAS_PREFIX="@0@"'.format(blas_prefix), '-DHAS_GEMMT=' + (has_gemmt ? 'True' : 'False'),
          '-DCHECKED=' + (get_option('checked') ? 'True' : 'False'),
          '-DBUILT_SETS="@0@"'.format(' '.join(instruction_sets.keys()))]
expand_fortran = [expand, '@INPUT@', '@OUTPUT@']
expand_c = [expand, '--no-folding', '@INPUT@', '@OUTPUT@']
macros = files('src/base/base.fypp', 'src/base/codes.fypp', 'src/base/common.fypp', 'src/base/lane_macros.fypp',
               'src/base/worst_case.fypp', 'src/kernels/kernel.fypp', 'declarations/c_functions.py')
# That declares the functions of these files.
foreach name : ['base/gate.c', 'base/host.c', 'base/memory_limit.c', 'base/mode.c', 'base/pages.c', 'base/threads.c',
                'kernels/compact.c.fypp', 'kernels/doubles.c', 'kernels/long_product.c', 'kernels/noise.c', 'kernels/processor.c',
                'kernels/slabs.c.fypp', 'long/dispatch.c', 'long/limbs.c', 'long/residues.c']
  macros += files('src' / name)
endforeach
each_type = files('src/base/each_type.fypp.in')
# The templates that are not for all four types. One that is for no type takes any single letter.
types_of = {'deflation': 'dz', 'true_pivots': 'dz', 'corrected_value': 'dz', 'exact_input': 'dz', 'singular_cofactors': 'dz',
            'f77': 'dz', 'widening': 'sc', 'modulo': 'd', 'modular': 'd', 'in_c': 'd', 'pfaffian': 'd',
            'base': 'd', 'host': 'd', 'mode': 'd', 'threads': 'd', 'arithmetic': 'd'}
python = find_program('python3', 'python', native: true)
declare = {'command': [python, '-B', files('declarations/write.py'), '@OUTPUT@', '@INPUT@'],
           'depend_files': files('declarations/entry_points.py', 'src/base/base.fypp', 'src/base/arguments.f90', 'api/view.f90')}
copy = [python, '-c', 'import shutil, sys; shutil.copy(*sys.argv[1:])']

c_args = [f'-DBUILT_SETS=@instruction_set_bits@', f'-DBLAS_DESCRIPTION="@blas_description@"']
if is_openblas
  c_args += f'-DOPENBLAS(name)=@blas_prefix@openblas_##name'
endif

f77_args = ['-cpp']
if blas_prefix != ''
  foreach routine : ['DGEMV', 'DGER', 'ZGEMV', 'ZGERU']
    f77_args += '-D@0@=@1@@0@'.format(routine, blas_prefix)
  endforeach
endif
# api/f77.c offers the routines under their own names.
renamed = []
foreach routine : ['PfaffianF', 'PfaffianH', 'ZPfaffianF', 'ZPfaffianH']
  renamed += f'-D@routine@=Plain@routine@'
endforeach
f77 = static_library('f77',
  'f77/pfaffianf.f', 'f77/zpfaffianf.f', 'f77/pfaffianh.f', 'f77/zpfaffianh.f',
  fortran_args: f77_args + renamed + fc.get_supported_arguments('-ffixed-line-length-none'),
  pic: true,
)

library_sources = []
# The Fortran that templates expand to, for the linter.
expanded = []
library_link_args = []
link_inputs = []
if get_option('python') and host_machine.system() == 'linux'
  subdir('wheel')
endif
subdir('src')
subdir('api')
subdir('compat')
alias_target('expanded', expanded)

# The Python package builds both libraries in its own folder, from these.
library_options = {
  'sources': library_sources,
  'include_directories': include_directories('src', 'api'),
  'c_args': c_args,
  'fortran_args': fortran_args,
  'link_whole': [f77, base, kernels],
  'link_args': library_link_args,
  'link_depends': link_inputs,
  'link_language': 'fortran',
  'dependencies': libraries,
  'install': true,
}
compat_options = {
  'sources': [compat_sources, header, headers],
  'include_directories': include_directories('src', 'api', 'compat'),
  'dependencies': cc.find_library('m', required: false),
  'install': true,
}
if get_option('python')
  subdir('bindings')
  subdir_done()
endif

library = library('pfaffian', kwargs: library_options, version: meson.project_version())
compat = library('pfaffian-compat', kwargs: compat_options, link_with: library, version: meson.project_version(),
                 install_rpath: host_machine.system() == 'linux' ? '$ORIGIN' : '')

# Meson does not install module files by itself. Only gfortran's can do without the private ones that they use.
meson.add_install_script(python, files('install_modules.py'), meson.current_build_dir(), get_option('includedir') / 'pfaffian',
                         fc.get_id() == 'gcc' ? 'pfaffian.mod' : 'pfaffian*.mod')

pkgconfig = import('pkgconfig')
pkgconfig.generate(library, subdirs: 'pfaffian', description: 'Pfaffians of skew-symmetric matrices')
configure_file(input: compat_pkgconfig, output: '@BASENAME@', install_dir: get_option('libdir') / 'pkgconfig',
               configuration: compat_linking + {'LIBRARIES': get_option('prefix') / get_option('libdir')})
cmake_folder = get_option('prefix') / get_option('libdir') / 'cmake/pfaffian'
foreach input : cmake_files
  configure_file(input: input, output: '@BASENAME@', install_dir: cmake_folder, configuration: {
    'VERSION': meson.project_version(),
    'TO_LIBRARIES': '../..',
    'TO_HEADERS': fs.relative_to(get_option('prefix') / get_option('includedir') / 'pfaffian', cmake_folder),
  })
endforeach
