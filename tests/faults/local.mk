check_PROGRAMS += tests/faults/suite tests/faults/play tests/faults/cgroup
other_runs += --modes '$(all_modes) preloaded' tests/faults/suite \
	--modes 'default-sliced generational-sliced' tests/faults/suite

tests_faults_suite_CPPFLAGS = $(suite_cppflags)
tests_faults_suite_LDADD = $(suite_ldadd)
tests_faults_suite_LDFLAGS = $(test_ldflags)

tests_faults_play_CPPFLAGS = $(test_cppflags)
tests_faults_play_LDADD = tests/libmodel.la $(test_ldadd)
tests_faults_play_LDFLAGS = $(test_ldflags)
tests_faults_play_SOURCES = $(system_sources) \
	tests/faults/play.c tests/faults/trial.c tests/faults/trial.h

tests_faults_cgroup_CPPFLAGS = $(test_cppflags)
tests_faults_cgroup_LDADD = $(test_ldadd)
tests_faults_cgroup_LDFLAGS = $(test_ldflags)
tests_faults_cgroup_SOURCES = $(system_sources) tests/faults/cgroup.c
