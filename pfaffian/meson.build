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

without_gil = py.get_variable('Py_GIL_DISABLED', 0).to_string() == '1' ? ['--freethreading-compatible'] : []
wrapper = custom_target(
  input: signatures,
  output: '_fortranmodule.c',
  command: [py, '-m', 'numpy.f2py', '--quiet', '--skip-empty-wrappers', without_gil, '@INPUT@', '--build-dir', '@OUTDIR@'],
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

custom_target(input: entries, output: '_fortran.pyi', kwargs: declare, install: true, install_dir: folder)
install_subdir('.', install_dir: folder, strip_directory: true, install_tag: 'python-runtime',
               exclude_files: ['meson.build', 'BUNDLED.txt.in', 'pfaffian.pc.in', '_fortran.pyi'],
               exclude_directories: ['__pycache__'])
