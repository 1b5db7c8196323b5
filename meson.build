project('pfaffian', 'c',
  version: '0.3.0',
  license: 'MIT',
  meson_version: '>=1.4',
  default_options: ['buildtype=release', 'c_std=gnu11'],
)

fs = import('fs')

if not add_languages('fortran', required: false, native: false)
  error('pfaffian needs a Fortran compiler. Install gfortran (Debian, Ubuntu: apt-get install gfortran).')
endif
beside_python = []
if get_option('python')
  py = import('python').find_installation(pure: false)
  # An editable installation rebuilds itself even where its environment is not active.
  beside_python += fs.parent(py.full_path())
endif
fypp = find_program('fypp', dirs: beside_python, required: false)
if not fypp.found()
  error('pfaffian needs the fypp preprocessor: pip install fypp, or apt-get install fypp.')
endif

cc = meson.get_compiler('c')
fc = meson.get_compiler('fortran')

subdir('fortran')
if get_option('python')
  subdir('pfaffian')
endif
if not get_option('python') or get_option('checked')
  subdir('fortran/tests')
endif
