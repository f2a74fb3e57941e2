// The registers of the old boxes, and programming them by telephone.

export const REGISTERS = {
  "view.registers": ["Registers", "Регистры", "Register", "Registres"],
  "register": ["Register", "Регистр", "Register", "Registre"],
  "register.value": ["Value", "Значение", "Wert", "Valeur"],
  "register.meaning": ["Meaning", "Назначение", "Bedeutung", "Rôle"],
  "register.settings": ["Settings", "Настройки", "Einstellungen", "Réglages"],
  "register.close": ["Close", "Закрыть", "Schließen", "Fermer"],
  "register.none": [
    "No such register", "Регистр не найден", "Kein solches Register", "Aucun registre",
  ],
  "register.NO_EFFECT": ["No effect", "Не действует", "Ohne Wirkung", "Sans effet"],
  "register.UNDEFINED": ["Not defined", "Не определён", "Nicht definiert", "Non défini"],
  "register.INEXPRESSIBLE": [
    "Cannot show the settings", "Не выражает настройки", "Nicht darstellbar", "Non représentable",
  ],
  "register.saved": [
    "Register {address} is saved", "Регистр {address} сохранён",
    "Register {address} ist gespeichert", "Le registre {address} est enregistré",
  ],
  "register.stored": [
    "Register {address} is saved, and no setting changed",
    "Регистр {address} сохранён, настройки не изменились",
    "Register {address} ist gespeichert, keine Einstellung geändert",
    "Le registre {address} est enregistré, aucun réglage n’a changé",
  ],
  "phone.PROGRAMMING": ["Programming", "Программирование", "Programmierung", "Programmation"],
  "event.BOX_PROGRAMMED": [
    "Programming by phone", "Настройка по телефону", "Fernprogrammierung", "Programmation distante",
  ],
  "event.ACCESS_CODE_SET": ["Access code", "Код доступа", "Zugangscode", "Code d’accès"],
  "reason.OPENED": ["Code accepted", "Код принят", "Code angenommen", "Code accepté"],
  "reason.READ": ["Read", "Прочитано", "Gelesen", "Lu"],
  "reason.WRITTEN": ["Written", "Записано", "Geschrieben", "Écrit"],
  "reason.REFUSED": ["Refused", "Отказ", "Abgelehnt", "Refusé"],
  "reason.WRONG_CODE": ["Wrong code", "Неверный код", "Falscher Code", "Code erroné"],
  "reason.LOCKED": ["Locked", "Заблокировано", "Gesperrt", "Verrouillé"],
  "reason.FAILED": ["Failed", "Сбой", "Fehlgeschlagen", "Échec"],
} as const;
