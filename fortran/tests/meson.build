# Other compilers than gfortran read the private module files too.
module_folders = []
foreach part : [base] + kernels
  module_folders += '-I' + part.full_path() + '.p'
endforeach
with_module = {'link_with': library, 'fortran_args': module_folders, 'build_by_default': false}
foreach name : ['formula_8x8', 'random_comparison', 'library_contract', 'leading_dimensions']
  program = executable(name, name + '.f90', 'support.f90', kwargs: with_module)
  test(name, program, timeout: 600)
endforeach

test('paper_arguments', executable('paper_arguments', 'paper_arguments.f90', '../compat/paper_householder.f',
  fortran_args: f77_args + fc.get_supported_arguments('-ffixed-line-length-none'),
  dependencies: blas,
  build_by_default: false,
))

sections = custom_target(input: 'sections.fypp', output: 'sections.f90', command: [expand, '@INPUT@', '@OUTPUT@'])
test('sections', executable('sections', sections, 'support.f90', kwargs: with_module))
test('relinked', executable('relinked', 'relinked.f', link_with: compat, link_language: 'fortran', build_by_default: false))
# flang 19 cannot set the mode that this test needs.
if fc.compiles('use ieee_arithmetic; call ieee_set_underflow_mode(.false.); end', name: 'underflow control')
  test('guest', executable('guest', 'guest.f90', 'support.f90', kwargs: with_module + {'link_with': [library, compat]}))
endif
if add_languages('cpp', required: false, native: false)
  test('from_cpp', executable('from_cpp', 'from_cpp.cpp', header, link_with: library, build_by_default: false))
endif
if fc.get_id() == 'gcc' and not meson.is_cross_build()
  test('headers', python, args: [files('check_headers.py'), meson.project_build_root(), meson.project_source_root() / 'fortran'],
       depends: [library, headers], timeout: 120)
endif
