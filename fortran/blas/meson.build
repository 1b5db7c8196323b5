# Sets blas (a dependency), blas_prefix, blas_description, is_openblas, has_gemmt and bundled_blas.

bundle = get_option('blas') == 'bundled' or (
  get_option('blas') == 'auto' and get_option('python') and host_machine.system() == 'linux')

if bundle
  if not get_option('python') or host_machine.system() != 'linux'
    error('-Dblas=bundled is for the Python package on Linux. Use -Dblas=system.')
  endif
  blas_directory = run_command(py, '-c', 'import scipy_openblas32 as b; print(b.get_lib_dir())',
                               check: true).stdout().strip()
  bundled_blas = [blas_directory / 'libscipy_openblas.so']
  blas = declare_dependency(link_args: ['-L' + blas_directory, '-lscipy_openblas'])
  blas_prefix = 'scipy_'
  blas_description = 'bundled'
  is_openblas = true
  has_gemmt = true
else
  if get_option('blas_name') != ''
    blas = dependency(get_option('blas_name'))
  else
    blas = dependency('openblas', required: false)
    if not blas.found()
      blas = []
      foreach name : ['lapack', 'blas']
        blas += fc.find_library(name, required: false)
        if not blas[-1].found()
          error('No system BLAS and LAPACK found (Debian, Ubuntu: apt-get install libopenblas-dev).')
        endif
      endforeach
    endif
  endif
  bundled_blas = []
  blas_prefix = get_option('blas_prefix')
  blas_description = 'system'
  is_openblas = cc.has_function(blas_prefix + 'openblas_get_config', dependencies: blas)
  has_gemmt = cc.has_function(blas_prefix + 'dgemmt_', dependencies: blas)
  # Before 0.3.34, the GEMMT of OpenBLAS takes more than twice as long as the GEMM route.
  if is_openblas and not dependency('openblas', version: '>=0.3.34', required: false).found()
    has_gemmt = false
  endif
endif
