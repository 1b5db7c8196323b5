signatures = custom_target(input: entries, output: 'signatures.pyf', kwargs: declare)
binding_sources = [headers, files('python_call.c')]
binding_includes = include_directories('.', '../src')
binding_link_args = []
if host_machine.system() == 'linux'
  binding_link_args += '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map'
endif
