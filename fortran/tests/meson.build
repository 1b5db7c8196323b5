foreach name : ['formula_8x8', 'random_comparison', 'library_contract', 'leading_dimensions']
  program = executable(name, name + '.f90', 'support.f90', link_with: library, build_by_default: false)
  test(name, program, timeout: 600)
endforeach
