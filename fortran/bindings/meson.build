# f2py reads the signatures from the entry points, and forwarders lead its calls into the library.
signatures = [entry_points, files('interruption.f90')]
binding_sources = [tables[2], files('python_call.c')]
binding_includes = include_directories('.', '../src')
binding_link_args = []
if host_machine.system() == 'linux'
  binding_link_args += '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'
endif
