# Keeps a library built on a new glibc to the symbols of an old one.
first_version = {'x86_64': 'GLIBC_2.2.5', 'aarch64': 'GLIBC_2.17'}.get(host_machine.cpu_family(), '')
if first_version == '' or cc.get_define('__GLIBC__', prefix: '#include <features.h>') == ''
  subdir_done()
endif

versions = configure_file(input: 'old_pthread.map.in', output: 'old_pthread.map', configuration: {'VERSION': first_version})
old_pthread = custom_target(
  input: ['old_pthread.c', versions],
  output: 'old_pthread.so',
  command: [cc.cmd_array(), '-w', '-shared', '-nostdlib', '-fPIC', '-Wl,-soname,libpthread.so.0',
            '-Wl,--version-script=@INPUT1@', '@INPUT0@', '-o', '@OUTPUT@'],
)
library_sources += files('old_log.c')
library_link_args += ['-Wl,--wrap=log', old_pthread.full_path()]
link_inputs += old_pthread
c_args += f'-DFIRST_GLIBC="@first_version@"'
