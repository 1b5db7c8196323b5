header = custom_target(input: 'pfaffian.h.fypp', output: 'pfaffian.h', command: expand_c,
  depend_files: macros,
  install: not get_option('python'),
  install_dir: get_option('includedir') / 'pfaffian',
)
cmake_files = files('pfaffianConfig.cmake.in', 'pfaffianConfigVersion.cmake.in')

library_sources += [header, files('f77.c', 'handle.f90', 'view.f90')]
library_sources += custom_target(input: 'pfaffian.c.fypp', output: 'pfaffian.c', command: expand_c, depend_files: macros)
views = files('handle.f90')
foreach name : ['interface', 'interface_views', 'pfaffian', 'view_copies', 'view_systems', 'view_updater', 'view_values']
  loop = configure_file(input: each_type, output: f'module_@name@.fypp', configuration: {
    'TYPES': types_of.get(name, 'dzsc'), 'TEMPLATE': f'../../api/@name@.fypp'})
  expanded += custom_target(input: loop, output: '@BASENAME@.f90', command: expand_fortran, depend_files: [name + '.fypp', macros])
  library_sources += expanded[-1]
  views += expanded[-1]
endforeach
# What C and the Fortran module share is declared as the entry points are.
library_sources += custom_target(input: views, output: 'views.h', kwargs: declare)

if host_machine.system() != 'darwin'
  link_inputs += files('exports.map')
  library_link_args += '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'
endif
# A helper thread outlives its call by a moment, and must not lose its code to dlclose.
library_link_args += host_machine.system() == 'linux' ? ['-Wl,-z,nodelete'] : []
