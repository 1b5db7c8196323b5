# Sets instruction_sets, the compiler's arguments for each set that the kernels are built for, and
# instruction_set_bits, which tells them to src/kernels/processor.c.
avx2 = ['-mavx2', '-mfma']
avx512 = ['-mavx512f', '-mavx512vl', '-mavx512dq', '-mavx512bw']

instruction_sets = {'baseline': []}
# On Windows, GCC does not align the stack for 256-bit registers.
if host_machine.cpu_family() == 'x86_64' and host_machine.system() != 'windows'
  foreach name, arguments : {'avx2': avx2, 'avx512': avx2 + avx512}
    tuning = name == 'avx512' ? ['-mprefer-vector-width=512'] : []
    if not (fc.has_multi_arguments(arguments + tuning) and cc.has_multi_arguments(arguments + tuning))
      break
    endif
    if not get_option('portable')
      supports = []
      foreach argument : arguments
        supports += '__builtin_cpu_supports("@0@")'.format(argument.substring(2))
      endforeach
      if cc.run('int main(void) { return !(@0@); }'.format(' && '.join(supports))).returncode() != 0
        break
      endif
      instruction_sets = {}
    endif
    instruction_sets += {name: arguments + tuning}
  endforeach
endif

instruction_set_bits = 0
foreach name, bit : {'baseline': 1, 'avx2': 2, 'avx512': 4}
  instruction_set_bits += name in instruction_sets ? bit : 0
endforeach
