target_sources(moebius_objects PRIVATE choice.c cut.c gathered.c groups.c import.c ksp.c left.c modeset.c partition.c pencil.c
                                       precise.c products.c regular.c solver_builtin.c solver_ksp.c solver_split.c)
if(MOEBIUS_HAVE_KLU)
  target_sources(moebius_objects PRIVATE solver_klu.c tape.c)
endif()
if(MOEBIUS_HAVE_ZMUMPS)
  target_sources(moebius_objects PRIVATE solver_mumps.c)
endif()
set_source_files_properties(precise.c TARGET_DIRECTORY moebius_objects PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
