// Telephone lines, their calls and events, and messages.

export const PHONE = {
  phone: ["Telephone", "Телефон", "Telefon", "Téléphone"],
  "phone.lines": [
    "Telephone lines", "Телефонные линии", "Telefonleitungen", "Lignes téléphoniques",
  ],
  "phone.line": ["Line", "Линия", "Leitung", "Ligne"],
  "phone.noLines": [
    "This desk has no lines", "У этого пульта нет линий", "Dieses Pult hat keine Leitungen",
    "Ce pupitre n’a aucune ligne",
  ],
  "phone.anyLine": [
    "Any free line", "Любая свободная линия", "Jede freie Leitung", "Toute ligne libre",
  ],
  "phone.number": ["Telephone number", "Номер телефона", "Telefonnummer", "Numéro de téléphone"],
  "phone.withheld": ["Unknown number", "Номер неизвестен", "Unbekannte Nummer", "Numéro inconnu"],
  "phone.refuse": ["Refuse", "Отклонить", "Abweisen", "Refuser"],
  "phone.hangUp": ["Hang up", "Отбой", "Auflegen", "Raccrocher"],
  "phone.take": ["Take over", "Перехватить", "Übernehmen", "Reprendre"],
  "phone.connect": ["Put through", "Соединить", "Verbinden", "Transférer"],
  "phone.onHold": ["On hold", "Удержание", "Gehalten", "En attente"],
  "phone.onAir": ["On the radio", "В эфире", "Auf Funk", "Sur la radio"],
  "phone.swapped": [
    "Hunt and overdial swapped", "Поиск и донабор переключены", "Suche und Nachwahl getauscht",
    "Recherche et surnumérotation inversées",
  ],
  "phone.STATE_UNSPECIFIED": ["Unknown", "Неизвестно", "Unbekannt", "Inconnu"],
  "phone.RINGING": ["Ringing", "Звонит", "Klingelt", "Sonne"],
  "phone.CALLING_RADIO": [
    "Calling a radio", "Вызов радиостанции", "Ruft Funkgerät", "Appelle une radio",
  ],
  "phone.ENTERING": [
    "A radio is dialling", "Абонент набирает номер", "Funkgerät wählt", "Une radio compose",
  ],
  "phone.DIALLING": ["Dialling…", "Идёт вызов…", "Wählt…", "Appel en cours…"],
  "phone.CONNECTED": ["In call", "Разговор", "Im Gespräch", "En communication"],
  "phoneEnd.HUNG_UP": [
    "The other end hung up", "Собеседник положил трубку", "Die Gegenseite hat aufgelegt",
    "Le correspondant a raccroché",
  ],
  "phoneEnd.END_CODE": [
    "Ended by a radio", "Отбой с радиостанции", "Per Funk beendet", "Terminé par une radio",
  ],
  "phoneEnd.SILENCE": [
    "Ended in silence", "Завершён из-за тишины", "Nach Stille beendet", "Terminé après un silence",
  ],
  "phoneEnd.UNBROKEN": [
    "One side talked for too long", "Одна сторона говорила слишком долго",
    "Eine Seite sprach zu lange", "Un côté a parlé trop longtemps",
  ],
  "phoneEnd.BUSY": ["Busy", "Занято", "Besetzt", "Occupé"],
  "phoneEnd.NOT_DIALLED": [
    "No number was dialled", "Номер не набран", "Keine Nummer gewählt", "Aucun numéro composé",
  ],
  "phoneEnd.NOT_ALLOWED": [
    "Number not allowed", "Номер не разрешён", "Nummer nicht erlaubt", "Numéro non autorisé",
  ],
  "phoneEnd.RATE_LIMIT": [
    "Too many calls", "Слишком много вызовов", "Zu viele Anrufe", "Trop d’appels",
  ],
  "phoneEnd.FAILED": [
    "The call failed", "Вызов не удался", "Anruf fehlgeschlagen", "L’appel a échoué",
  ],
  "phoneEnd.NO_LINK": [
    "The connection was lost", "Связь потеряна", "Verbindung verloren", "Liaison perdue",
  ],
  "phoneEnd.NO_DIAL_TONE": ["No dial tone", "Нет гудка", "Kein Wählton", "Pas de tonalité"],
  "phoneEnd.ALARM_DONE": [
    "Ended by the alarm", "Завершён тревогой", "Vom Alarm beendet", "Terminé par l’alarme",
  ],
  "phoneEnd.OUT_OF_RANGE": [
    "Number not allowed", "Номер не разрешён", "Nummer nicht erlaubt", "Numéro non autorisé",
  ],
  "phoneEnd.EMPTY_ENTRY": [
    "The speed dial is empty", "Ячейка быстрого набора пуста", "Die Kurzwahl ist leer",
    "Le numéro abrégé est vide",
  ],
  "phoneEnd.NO_LINE": ["No line", "Нет линии", "Keine Leitung", "Aucune ligne"],
  "reason.DAY": ["Day", "День", "Tag", "Jour"],
  "reason.NIGHT": ["Night", "Ночь", "Nacht", "Nuit"],
  "reason.HUNT": ["Hunt", "Поиск", "Suche", "Recherche"],
  "reason.OVERDIAL": ["Overdial", "Донабор", "Nachwahl", "Surnumérotation"],
  speedDials: ["Speed dials", "Быстрый набор", "Kurzwahl", "Numéros abrégés"],
  "speedDials.none": ["No speed dials", "Номеров нет", "Keine Kurzwahl", "Aucun numéro abrégé"],
  "speedDial.entry": ["Entry", "Ячейка", "Platz", "Position"],
  "speedDial.question": [
    "Remove speed dial {entry}?", "Удалить ячейку {entry}?", "Kurzwahl {entry} entfernen?",
    "Supprimer le numéro abrégé {entry} ?",
  ],
  "failed.connect": [
    "Could not put the call through", "Не удалось соединить", "Verbinden fehlgeschlagen",
    "Le transfert a échoué",
  ],
  "group.phone": ["Telephone", "Телефон", "Telefon", "Téléphone"],
  "event.MESSAGE_STORED": [
    "Message stored", "Сообщение записано", "Ansage gespeichert", "Message enregistré",
  ],
  "event.MESSAGE_DELETED": [
    "Message deleted", "Сообщение удалено", "Ansage gelöscht", "Message supprimé",
  ],
  "event.MESSAGE_PLAYED": [
    "Message played", "Сообщение передано", "Ansage gespielt", "Message diffusé",
  ],
  "event.MESSAGE_NOT_PLAYED": [
    "Message not played", "Сообщение не передано", "Ansage nicht gespielt", "Message non diffusé",
  ],
  "event.PHONE_CALL_RECEIVED": [
    "Telephone rang", "Входящий звонок", "Anruf eingegangen", "Appel reçu (tél.)",
  ],
  "event.PHONE_CALL_PLACED": ["Number dialled", "Номер набран", "Nummer gewählt", "Numéro composé"],
  "event.PHONE_CALL_CONNECTED": [
    "Telephone connected", "Телефон соединён", "Anruf verbunden", "Téléphone relié",
  ],
  "event.PHONE_CALL_ENDED": [
    "Phone call ended", "Звонок завершён", "Anruf beendet", "Téléphone raccroché",
  ],
  "event.PHONE_CALL_REFUSED": [
    "Dialling refused", "Отказ в наборе", "Wahl abgelehnt", "Appel refusé (tél.)",
  ],
  "event.PHONE_MODE_CHANGED": [
    "Telephone mode", "Режим телефона", "Telefonmodus", "Mode du téléphone",
  ],
} as const;
