# What `cmake --install` and the Debian package have.

include(GNUInstallDirs)

install(TARGETS ${programs})
install(PROGRAMS bin/pentone-backup bin/pentone-first-site bin/pentone-health bin/pentone-postgres
        TYPE BIN)
install(DIRECTORY ../proto/pentone DESTINATION ${CMAKE_INSTALL_DATADIR}/pentone/proto)
install(DIRECTORY ../examples DESTINATION ${CMAKE_INSTALL_DATADIR}/pentone USE_SOURCE_PERMISSIONS)
install(FILES alerts.yaml DESTINATION ${CMAKE_INSTALL_DATADIR}/pentone)
install(FILES ../README.md ../LICENSE TYPE DOC)
install(DIRECTORY ../docs TYPE DOC)

# A zone's unit is a template, and its instance is the zone's id. The prefix is known only when
# installing, so the units are written then.
function(pentone_unit program for_a_zone environment extra)
  set(file pentone-${program}.service)
  set(name ${program})
  set(description ${program})
  if(for_a_zone)
    set(file pentone-${program}@.service)
    set(name ${program}-%i)
    set(description "${program} %i")
    set(environment PENTONE_ZONE=%i)
  endif()
  install(CODE "
    set(unit_program ${program})
    set(unit_name ${name})
    set(unit_description \"${description}\")
    set(unit_environment \"${environment}\")
    set(unit_extra \"${extra}\")
    set(CMAKE_INSTALL_FULL_BINDIR \${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_BINDIR})
    set(CMAKE_INSTALL_FULL_DOCDIR \${CMAKE_INSTALL_PREFIX}/${CMAKE_INSTALL_DOCDIR})
    configure_file(\"${CMAKE_CURRENT_SOURCE_DIR}/systemd/pentone.service.in\"
                   \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/lib/systemd/system/${file}\" @ONLY)")
endfunction()

pentone_unit(config-store NO "" "")
pentone_unit(console-gateway NO PENTONE_USERS=/etc/pentone/users "")
pentone_unit(audio-relay YES "" "")
pentone_unit(selcall-decoder YES "" "")
pentone_unit(call-manager YES "" "")
pentone_unit(phone-gateway YES "" "Environment=PENTONE_SECRETS=/etc/pentone")
# radio-guard ignores SIGTERM, and leaves when it has unkeyed what the gateway left on.
pentone_unit(radio-gateway YES "" "SupplementaryGroups=audio dialout\nTimeoutStopSec=5s")

# Only the programs need to have been built, which a Ninja build leaves to the caller.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Pentone maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "dispatch system for analogue two-way radio")
set(CPACK_PACKAGE_DESCRIPTION "Decodes five-tone calls, rings the dispatchers' desks and carries the voice.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME pentone.deb)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# The image keeps to one major version of PostgreSQL, whatever its base has by default.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "espeak-ng, passwd, postgresql | postgresql-15, tzdata")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${CMAKE_CURRENT_SOURCE_DIR}/debian/postinst ${CMAKE_CURRENT_SOURCE_DIR}/debian/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
