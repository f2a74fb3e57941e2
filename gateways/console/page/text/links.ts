// Links between zones: their messages, outcomes and events.

export const LINKS = {
  links: ["Links", "Связь", "Strecken", "Liaisons"],
  "links.title": [
    "Links between zones", "Связь между зонами", "Strecken zwischen Zonen", "Liaisons entre zones",
  ],
  "links.pool": [
    "Traffic channels: {count}", "Рабочих каналов: {count}", "Verkehrskanäle: {count}",
    "Voies de trafic : {count}",
  ],
  "links.poolChannel": [
    "Traffic channel {number}", "Рабочий канал {number}", "Verkehrskanal {number}",
    "Voie de trafic {number}",
  ],
  "links.none": [
    "No link is open, and no message is unread", "Нет ни соединений, ни непрочитанных сообщений",
    "Keine offene Strecke, keine ungelesene Nachricht",
    "Aucune liaison ouverte, aucun message non lu",
  ],
  "links.earlier": ["Earlier", "Ранее", "Früher", "Précédemment"],
  "links.new": [
    "New link or message", "Новое соединение или сообщение", "Neue Strecke oder Nachricht",
    "Nouvelle liaison ou nouveau message",
  ],
  "links.voice": ["Voice", "Речь", "Sprache", "Phonie"],
  "links.from": ["From", "Откуда", "Von", "De"],
  "links.to": ["To", "Куда", "An", "Vers"],
  "links.choose": ["Choose…", "Выберите…", "Auswählen…", "Choisir…"],
  "links.everyZone": [
    "All other zones", "Все остальные зоны", "Alle anderen Zonen", "Toutes les autres zones",
  ],
  "links.mode": ["Mode", "Режим", "Betriebsart", "Mode"],
  "links.text": ["Text", "Текст", "Text", "Texte"],
  "links.confirmed": [
    "The other zone confirms it.", "Другая зона подтвердит приём.",
    "Die andere Zone bestätigt den Empfang.", "L’autre zone accuse réception.",
  ],
  "links.unconfirmed": [
    "Nobody confirms it.", "Приём не подтверждается.", "Niemand bestätigt den Empfang.",
    "Sans accusé de réception.",
  ],
  "links.send": ["Send", "Отправить", "Senden", "Envoyer"],
  "links.open": ["Open the link", "Соединить", "Strecke aufbauen", "Établir la liaison"],
  "links.release": ["Release", "Разъединить", "Trennen", "Libérer"],
  "links.markRead": ["Mark as read", "Прочитано", "Gelesen", "Marquer comme lu"],
  "links.unread": ["Unread", "Не прочитано", "Ungelesen", "Non lu"],
  "links.read": ["Read", "Прочитано", "Gelesen", "Lu"],
  "links.sending": ["Sending…", "Передаётся…", "Sendet…", "Envoi…"],
  "links.emergency": [
    "Emergency message", "Аварийное сообщение", "Notfallnachricht", "Message d’urgence",
  ],
  "links.outOfReach": [
    "Its zone is out of reach", "Зона недоступна", "Zone nicht erreichbar", "Zone injoignable",
  ],
  "links.awaited": [
    "Waiting for a link", "Ожидает соединения", "Wartet auf eine Strecke",
    "En attente d’une liaison",
  ],
  "links.mayHaveArrived": [
    "It may have arrived all the same", "Сообщение всё же могло дойти",
    "Sie kann trotzdem angekommen sein", "Il a pu arriver malgré tout",
  ],
  "failed.link": [
    "The link was not opened", "Не удалось соединить", "Die Strecke wurde nicht aufgebaut",
    "La liaison n’a pas été établie",
  ],
  "failed.send": [
    "The message was not sent", "Сообщение не отправлено", "Die Nachricht wurde nicht gesendet",
    "Le message n’a pas été envoyé",
  ],
  "failed.release": [
    "The link was not released", "Не удалось разъединить", "Die Strecke wurde nicht getrennt",
    "La liaison n’a pas été libérée",
  ],
  "failed.markRead": [
    "The message was not marked as read", "Не удалось отметить сообщение",
    "Die Nachricht wurde nicht als gelesen markiert", "Le message n’a pas été marqué comme lu",
  ],
  "linkKind.KIND_UNSPECIFIED": ["Link", "Соединение", "Strecke", "Liaison"],
  "linkKind.VOICE": ["Voice link", "Речевое соединение", "Sprechstrecke", "Liaison phonie"],
  "linkKind.MESSAGE": ["Message", "Сообщение", "Nachricht", "Message"],
  "linkKind.PATCH": ["Patch", "Объединение", "Kopplung", "Couplage"],
  "linkKind.CALL": ["Call", "Вызов", "Ruf", "Appel"],
  "linkKind.PHONE_CALL": ["Phone call", "Телефонный вызов", "Telefonat", "Appel téléphonique"],
  "linkMode.MODE_UNSPECIFIED": ["Duplex", "Дуплекс", "Duplex", "Duplex"],
  "linkMode.DUPLEX": ["Duplex", "Дуплекс", "Duplex", "Duplex"],
  "linkMode.HALF_DUPLEX": ["Half duplex", "Полудуплекс", "Halbduplex", "Semi-duplex"],
  "linkMode.SIMPLEX": ["Simplex", "Симплекс", "Simplex", "Simplex"],
  "linkMode.DUPLEX.voice": [
    "Both ways at once.", "В обе стороны одновременно.", "In beide Richtungen zugleich.",
    "Dans les deux sens à la fois.",
  ],
  "linkMode.HALF_DUPLEX.voice": [
    "One way at a time.", "В обе стороны по очереди.", "Abwechselnd in beide Richtungen.",
    "Un sens à la fois.",
  ],
  "linkMode.SIMPLEX.voice": [
    "From the caller only.", "Только от вызывающего.", "Nur vom Rufenden aus.",
    "Depuis l’appelant seulement.",
  ],
  "linkState.STATE_UNSPECIFIED": ["Unknown", "Неизвестно", "Unbekannt", "Inconnu"],
  "linkState.CALLING": ["Calling…", "Идёт вызов…", "Ruft…", "Appel en cours…"],
  "linkState.WAITING": ["Waiting its turn…", "Ждёт очереди…", "Wartet…", "En attente…"],
  "linkState.CONNECTED": ["Connected", "Соединено", "Verbunden", "Établie"],
  "outcome.OUTCOME_UNSPECIFIED": ["Ended", "Завершено", "Beendet", "Terminée"],
  "outcome.RELEASED": ["Released", "Разъединено", "Getrennt", "Libérée"],
  "outcome.DELIVERED": ["Delivered", "Доставлено", "Zugestellt", "Remis"],
  "outcome.SENT": ["Sent", "Отправлено", "Gesendet", "Envoyé"],
  "outcome.SENT.detail": [
    "Nobody confirms that it arrived", "Приём не подтверждается", "Niemand bestätigt den Empfang",
    "Sans accusé de réception",
  ],
  "outcome.NETWORK_BUSY": ["Network busy", "Сеть занята", "Netz belegt", "Réseau occupé"],
  "outcome.NETWORK_BUSY.detail": [
    "No channel between the zones was free", "Между зонами нет свободного канала",
    "Kein Kanal zwischen den Zonen war frei", "Aucune voie n’était libre entre les zones",
  ],
  "outcome.BUSY_OR_OFF": [
    "Busy or off", "Занят или выключен", "Besetzt oder aus", "Occupé ou éteint",
  ],
  "outcome.BUSY_OR_OFF.detail": [
    "The other end is in a link of at least this priority, or is not working",
    "Другая сторона занята соединением не ниже по приоритету или не работает",
    "Die Gegenstelle hat eine Strecke mindestens dieser Priorität oder ist außer Betrieb",
    "L’autre station a une liaison de priorité au moins égale, ou est hors service",
  ],
  "outcome.EQUIPMENT_FAULT": [
    "Equipment fault", "Отказ аппаратуры", "Gerätestörung", "Panne d’équipement",
  ],
  "outcome.EQUIPMENT_FAULT.detail": [
    "The calling zone’s self-test failed", "Вызывающая зона не прошла самопроверку",
    "Der Selbsttest der rufenden Zone schlug fehl", "L’autotest de la zone appelante a échoué",
  ],
  "outcome.OUT_OF_SYNC": ["Out of sync", "Нет синхронизации", "Nicht synchron", "Désynchronisé"],
  "outcome.OUT_OF_SYNC.detail": [
    "No other zone has been heard for some time", "Других зон давно не слышно",
    "Seit Längerem war keine andere Zone zu hören",
    "Aucune autre zone n’est entendue depuis un moment",
  ],
  "outcome.CHANNEL_FAILURE": [
    "Channel failure", "Отказ канала", "Kanalausfall", "Défaillance de la voie",
  ],
  "outcome.CHANNEL_FAILURE.detail": [
    "The other end fell silent", "Другая сторона замолчала", "Die Gegenstelle ist verstummt",
    "L’autre station ne répond plus",
  ],
  "outcome.FORCED_RELEASE": [
    "Forced release", "Принудительное разъединение", "Zwangstrennung", "Libération forcée",
  ],
  "outcome.FORCED_RELEASE.detail": [
    "A higher priority took one of its ends", "Одну из сторон занял более высокий приоритет",
    "Eine höhere Priorität hat eines der Enden übernommen",
    "Une priorité supérieure a pris l’une des stations",
  ],
  "outcome.STATION_BUSY": [
    "Station busy", "Своя станция занята", "Eigene Station belegt", "Station occupée",
  ],
  "outcome.STATION_BUSY.detail": [
    "The calling end is in another link", "Вызывающая сторона занята другим соединением",
    "Das rufende Ende hat schon eine Strecke", "La station appelante a déjà une liaison",
  ],
  "outcome.MERGED": ["Merged", "Встречный вызов", "Zusammengelegt", "Fusionnée"],
  "outcome.MERGED.detail": [
    "The other end called too, and its link serves both",
    "Другая сторона тоже вызывала: действует её соединение",
    "Die Gegenstelle rief zugleich, und ihre Strecke gilt",
    "L’autre station appelait aussi : sa liaison sert aux deux",
  ],
  "outcome.MAX_DURATION": [
    "Time is up", "Время истекло", "Zeit abgelaufen", "Durée maximale atteinte",
  ],
  "outcome.RESTARTED": [
    "The service restarted", "Служба перезапущена", "Der Dienst startete neu",
    "Le service a redémarré",
  ],
  "end.LINK_ENDED": [
    "No link between the zones", "Нет соединения между зонами", "Keine Strecke zwischen den Zonen",
    "Pas de liaison entre les zones",
  ],
  "intruder.FORGED": ["Forged", "Подделка", "Gefälscht", "Falsifiée"],
  "intruder.REPLAYED": ["Replayed", "Повтор", "Wiedereingespielt", "Rejouée"],
  "intruder.STALE": ["Wrong time", "Неверное время", "Falsche Uhrzeit", "Heure incorrecte"],
  "group.links": ["Links", "Связь между зонами", "Strecken", "Liaisons"],
  "event.LINK_REQUESTED": [
    "Link requested", "Запрос соединения", "Strecke angefordert", "Liaison demandée",
  ],
  "event.LINK_WAITING": ["Link waiting", "Соединение ждёт", "Strecke wartet", "Liaison en attente"],
  "event.LINK_CONNECTED": ["Link connected", "Соединено", "Strecke steht", "Liaison établie"],
  "event.LINK_ENDED": ["Link ended", "Конец соединения", "Strecke beendet", "Liaison terminée"],
  "event.LINK_MESSAGE_RECEIVED": [
    "Message received", "Сообщение принято", "Nachricht erhalten", "Message reçu",
  ],
  "event.LINK_MESSAGE_READ": [
    "Message read", "Сообщение прочитано", "Nachricht gelesen", "Message lu",
  ],
  "event.LINK_INTRUDER": ["Intruder", "Нарушитель", "Eindringling", "Intrus"],
  "event.LINK_KEYS_CHANGED": [
    "Link keys changed", "Ключи связи изменены", "Schlüssel geändert", "Clés modifiées",
  ],
  "sending.LINK_REQUESTED": [
    "Sending began", "Начало отправки", "Versand begonnen", "Début d’envoi",
  ],
  "sending.LINK_WAITING": [
    "Message waiting", "Сообщение ждёт", "Nachricht wartet", "Message en attente",
  ],
  "sending.LINK_ENDED": ["Sending ended", "Конец отправки", "Versand beendet", "Fin d’envoi"],
} as const;
