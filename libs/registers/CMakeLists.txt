pentone_library(registers
  SOURCES dhr.cc dhr_alarms.cc dhr_contacts.cc dhr_repeater.cc dhr_telephone.cc ft635.cc
          ft635_answering.cc ft635_contacts.cc ft635_rules.cc model.cc registers.cc settings.cc
          spelling.cc
  DEPS site)
