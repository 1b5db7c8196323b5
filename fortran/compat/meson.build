compat_sources = [files('settings.c')]
foreach name : ['values.c', 'factorizations.c']
  compat_sources += custom_target(input: name + '.fypp', output: 'pfapack_' + name, command: expand_c, depend_files: macros)
endforeach
compat_pkgconfig = files('pfaffian-compat.pc.in')
# A Fortran 95 caller names none of our routines, so under --as-needed the linker would drop us in silence.
# The flags and the library are one word, since CMake takes flags away from the libraries between them.
compat_linking = {
  'VERSION': meson.project_version(),
  'LINK': host_machine.system() == 'linux' ? '-Wl,--push-state,--no-as-needed,${libdir}/libpfaffian-compat.so,--pop-state' : '',
}

xla_source = custom_target(input: 'xla.c.fypp', output: 'xla.c', command: expand_c)
