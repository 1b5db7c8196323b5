compat_source = custom_target(input: 'pfapack.c.fypp', output: 'pfapack.c', command: expand_c, depend_files: macros)
xla_source = custom_target(input: 'xla.c.fypp', output: 'xla.c', command: expand_c)
