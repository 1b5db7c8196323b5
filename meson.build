project('pfaffian', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=1.4',
  default_options: ['buildtype=release', 'c_std=gnu11'],
)

if not add_languages('fortran', required: false, native: false)
  error('pfaffian needs a Fortran compiler. Install gfortran (Debian, Ubuntu: apt-get install gfortran).')
endif
fypp = find_program('fypp', required: false)
if not fypp.found()
  error('pfaffian needs the fypp preprocessor: pip install fypp, or apt-get install fypp.')
endif

fs = import('fs')
cc = meson.get_compiler('c')
fc = meson.get_compiler('fortran')
if get_option('python')
  py = import('python').find_installation(pure: false)
endif

subdir('fortran')
if get_option('python')
  subdir('pfaffian')
endif
