// The API's enum values. The type check fails for a new value that has no entry.

export const API = {
  "role.ROLE_UNSPECIFIED": ["No role", "Без роли", "Keine Rolle", "Aucun rôle"],
  "role.ROLE_ADMIN": ["Administrator", "Администратор", "Administrator", "Administrateur"],
  "role.ROLE_DISPATCHER": ["Dispatcher", "Диспетчер", "Disponent", "Régulateur"],
  "role.ROLE_LISTENER": ["Listener", "Слушатель", "Mithörer", "Auditeur"],
  "role.ROLE_GATEWAY": ["Gateway", "Шлюз", "Gateway", "Passerelle"],
  "role.ROLE_SERVICE": ["Service", "Служба", "Dienst", "Service"],
  "priority.PRIORITY_UNSPECIFIED": [
    "Normal priority", "Обычный приоритет", "Normale Priorität", "Priorité normale",
  ],
  "priority.PRIORITY_BACKGROUND": [
    "Low priority", "Низкий приоритет", "Niedrige Priorität", "Priorité basse",
  ],
  "priority.PRIORITY_NORMAL": [
    "Normal priority", "Обычный приоритет", "Normale Priorität", "Priorité normale",
  ],
  "priority.PRIORITY_HIGH": [
    "High priority", "Высокий приоритет", "Hohe Priorität", "Priorité haute",
  ],
  "priority.PRIORITY_URGENT": ["Urgent", "Срочно", "Dringend", "Très prioritaire"],
  "priority.PRIORITY_EMERGENCY": ["Emergency", "Аварийный", "Notfall", "Urgence"],
  "kind.KIND_UNSPECIFIED": ["Call", "Вызов", "Ruf", "Appel"],
  "kind.INDIVIDUAL": ["Incoming call", "Входящий вызов", "Einzelruf", "Appel entrant"],
  "kind.EMERGENCY": ["Emergency", "Аварийный вызов", "Notruf", "Urgence"],
  "kind.GROUP": ["Group call", "Групповой вызов", "Gruppenruf", "Appel de groupe"],
  "kind.OUTGOING": ["Outgoing call", "Исходящий вызов", "Abgehender Ruf", "Appel sortant"],
  "state.STATE_UNSPECIFIED": ["Unknown", "Неизвестно", "Unbekannt", "Inconnu"],
  "state.RINGING": ["Ringing", "Звонит", "Klingelt", "Sonne"],
  "state.UNANSWERED": ["Not answered", "Не принят", "Nicht angenommen", "Non pris"],
  "state.CALLING": ["Calling…", "Идёт вызов…", "Ruft…", "Appel en cours…"],
  "state.ACTIVE": ["In call", "Разговор", "Im Gespräch", "En communication"],
  "end.END_REASON_UNSPECIFIED": ["Ended", "Завершён", "Beendet", "Terminé"],
  "end.ENDED_BY_DESK": ["Hung up", "Отбой с пульта", "Aufgelegt", "Raccroché"],
  "end.IDLE": [
    "Ended in silence", "Завершён из-за тишины", "Nach Stille beendet", "Terminé après un silence",
  ],
  "end.MAX_DURATION": ["Time is up", "Время истекло", "Zeit abgelaufen", "Durée maximale atteinte"],
  "end.PREEMPTED": [
    "Cut off by a higher priority", "Прерван более важным вызовом",
    "Von höherer Priorität verdrängt", "Interrompu par une priorité supérieure",
  ],
  "end.MISSED": ["Missed", "Пропущен", "Verpasst", "Manqué"],
  "end.NO_ANSWER": ["No answer", "Нет ответа", "Keine Antwort", "Pas de réponse"],
  "end.CHANNEL_BUSY": [
    "The channel was busy", "Канал был занят", "Der Kanal war belegt", "Le canal était occupé",
  ],
  "end.NO_LINK": [
    "The channel has no link", "Нет связи с каналом", "Keine Verbindung zum Kanal",
    "Le canal n’est pas relié",
  ],
  "end.JOINED": [
    "Joined the call", "Присоединился к разговору", "Dem Gespräch beigetreten", "A rejoint l’appel",
  ],
  "end.OTHER_ZONE": [
    "Handled in another zone", "Обслужен в другой зоне", "In anderer Zone bearbeitet",
    "Traité dans une autre zone",
  ],
  "end.RESTARTED": [
    "The service restarted", "Служба перезапущена", "Der Dienst startete neu",
    "Le service a redémarré",
  ],
  "channel.STATE_UNSPECIFIED": ["Unknown", "Неизвестно", "Unbekannt", "Inconnu"],
  "channel.IDLE": ["Idle", "Свободен", "Frei", "Libre"],
  "channel.RECEIVING": ["Receiving", "Приём", "Empfang", "Réception"],
  "channel.TRANSMITTING": ["Transmitting", "Передача", "Senden", "Émission"],
  "channel.NO_LINK": ["No link", "Нет связи", "Keine Verbindung", "Pas de liaison"],
  "channel.SWITCHED_OFF": ["Switched off", "Выключен", "Ausgeschaltet", "Éteint"],
  "floor.REASON_UNSPECIFIED": ["Refused", "Отказано", "Abgelehnt", "Refusé"],
  "floor.RELEASED": ["Released", "Клавиша отпущена", "Losgelassen", "Relâché"],
  "floor.PREEMPTED": [
    "Cut off by a higher priority", "Прервано более высоким приоритетом",
    "Von höherer Priorität verdrängt", "Interrompu par une priorité supérieure",
  ],
  "floor.NO_CALL": [
    "No call is open: call the radio first", "Нет разговора: сначала вызовите абонента",
    "Kein Gespräch: erst den Teilnehmer rufen", "Aucun appel ouvert : appelez d’abord la radio",
  ],
  "floor.CALL_TAKEN": [
    "Another desk has the call", "Вызов принят другим пультом", "Ein anderes Pult hat den Ruf",
    "Un autre pupitre a pris l’appel",
  ],
  "floor.EMERGENCY_WAITING": [
    "Accept the emergency first", "Сначала примите аварийный вызов", "Erst den Notruf annehmen",
    "Prenez d’abord l’urgence",
  ],
  "floor.CALL_ENDED": [
    "The call has ended", "Разговор завершён", "Das Gespräch ist beendet", "L’appel est terminé",
  ],
  "floor.NO_LINK": [
    "No link, or switched off", "Нет связи или канал выключен",
    "Keine Verbindung oder ausgeschaltet", "Pas de liaison, ou canal éteint",
  ],
  "floor.TIMED_OUT": [
    "You have talked for too long", "Превышено время передачи", "Die Sendezeit ist abgelaufen",
    "Durée d’émission dépassée",
  ],
  "floor.STALLED": [
    "No sound came from the microphone", "С микрофона не поступал звук",
    "Vom Mikrofon kam kein Ton", "Aucun son n’est venu du microphone",
  ],
  "floor.TOO_FAST": [
    "The sound arrived unevenly", "Звук поступал неравномерно", "Der Ton kam ungleichmäßig an",
    "Le son est arrivé par à-coups",
  ],
  "floor.NOT_ALLOWED": ["Not allowed", "Не разрешено", "Nicht erlaubt", "Non autorisé"],
  "floor.DISCONNECTED": [
    "The connection closed", "Соединение закрыто", "Die Verbindung brach ab",
    "La connexion s’est fermée",
  ],
  "floor.UNKNOWN_CHANNEL": [
    "No such channel", "Такого канала нет", "Unbekannter Kanal", "Canal inconnu",
  ],
  "floor.RECEIVE_ONLY": ["Receive only", "Только приём", "Nur Empfang", "Réception seule"],
  "reason.ON": ["On", "Вкл.", "Ein", "Actif"],
  "reason.OFF": ["Off", "Выкл.", "Aus", "Inactif"],
  "reason.MUTED": ["Muted", "Заглушён", "Stumm", "Muet"],
  "reason.DISABLED": ["Disabled", "Отключён", "Gesperrt", "Désactivé"],
  "reason.CODE": ["By code", "По коду", "Durch Code", "Par code"],
  "reason.CARRIER": ["By carrier", "По несущей", "Durch Träger", "Par porteuse"],
  "reason.IDLE": ["Silence", "Тишина", "Stille", "Silence"],
  "reason.CLOSE_CODE": ["By code", "По коду", "Durch Code", "Par code"],
  "reason.MAX_DURATION": [
    "Time is up", "Время истекло", "Zeit abgelaufen", "Durée maximale atteinte",
  ],
  "reason.BARRED": ["Barred", "Доступ запрещён", "Gesperrt", "Interdit"],
  "reason.OUT_OF_RANGE": [
    "Number not allowed", "Номер не разрешён", "Nummer nicht erlaubt", "Numéro non autorisé",
  ],
  "reason.NEXT_USER": ["Next user", "Следующий абонент", "Nächster Nutzer", "Utilisateur suivant"],
  "reason.SWITCHED_OFF": ["Switched off", "Выключен", "Ausgeschaltet", "Éteint"],
  "reason.PENALTY": ["Penalty time", "Штрафное время", "Sperrzeit", "Délai de pénalité"],
  "event.TYPE_UNSPECIFIED": ["Event", "Событие", "Ereignis", "Événement"],
  "event.SITE_CHANGED": ["Site changed", "Объект изменён", "Anlage geändert", "Site modifié"],
  "event.ZONE_STARTED": ["Zone started", "Зона запущена", "Zone gestartet", "Zone démarrée"],
  "event.FAULT": ["Fault", "Сбой", "Störung", "Panne"],
  "event.FAULT_CLEARED": ["Works again", "Снова работает", "Störung behoben", "Panne levée"],
  "event.CODE_HEARD": ["Code heard", "Код принят", "Code gehört", "Code reçu"],
  "event.CODE_SENT": ["Code sent", "Код отправлен", "Code gesendet", "Code émis"],
  "event.CODE_NOT_SENT": [
    "Code not sent", "Код не отправлен", "Code nicht gesendet", "Code non émis",
  ],
  "event.SUBSCRIBER_IDENTIFIED": [
    "Radio identified", "Абонент опознан", "Kennung gehört", "Radio identifiée",
  ],
  "event.CALL_REPEATED": ["Called again", "Повторный вызов", "Erneuter Ruf", "Appel répété"],
  "event.CALL_PLACED": ["Outgoing call", "Исходящий вызов", "Abgehender Ruf", "Appel sortant"],
  "event.CALL_ANSWERED": ["Answered", "Вызов принят", "Angenommen", "Appel pris"],
  "event.CALL_JOINED": ["Joined", "Присоединился", "Dazugekommen", "A rejoint"],
  "event.CALL_UNANSWERED": ["Not answered", "Не принят", "Nicht angenommen", "Non pris"],
  "event.CALL_IDLE_WARNING": [
    "Silence warning", "Сигнал тишины", "Stille-Warnung", "Alerte de silence",
  ],
  "event.CALL_ENDED": ["Call ended", "Вызов завершён", "Ruf beendet", "Appel terminé"],
  "event.MISSED_CALL_DELETED": [
    "Missed call cleared", "Пропущенный удалён", "Verpasster gelöscht", "Manqué effacé",
  ],
  "event.TALK_STARTED": ["Talk began", "Начало передачи", "Sprechbeginn", "Début d’émission"],
  "event.TALK_ENDED": ["Talk ended", "Конец передачи", "Sprechende", "Fin d’émission"],
  "event.TALK_REFUSED": [
    "Talk refused", "Отказ в передаче", "Sprechen abgelehnt", "Émission refusée",
  ],
  "event.received": ["Received", "Приём", "Empfangen", "Reçu"],
  "event.transmitted": ["Transmitted", "Передача", "Gesendet", "Émis"],
  "event.PATCH_CREATED": ["Patched", "Объединены", "Gekoppelt", "Couplage créé"],
  "event.PATCH_ENDED": ["Patch ended", "Разъединены", "Kopplung getrennt", "Couplage terminé"],
  "event.RECEIVER_CHANGED": [
    "Receiver changed", "Режим приёмника", "Empfänger geändert", "Récepteur modifié",
  ],
  "event.POINT_CHANGED": [
    "Contact changed", "Контакт изменён", "Kontakt geändert", "Contact modifié",
  ],
  "event.REPEATER_OPENED": ["Repeater open", "Репитер открыт", "Relais offen", "Relais ouvert"],
  "event.REPEATER_CLOSED": [
    "Repeater closed", "Репитер закрыт", "Relais geschlossen", "Relais fermé",
  ],
  "event.REPEATER_REFUSED": [
    "Repeater refused", "Отказ репитера", "Relais verweigert", "Relais refusé",
  ],
  "event.TOKEN_CREATED": ["Token created", "Токен создан", "Token erstellt", "Jeton créé"],
  "event.TOKEN_REVOKED": ["Token revoked", "Токен отозван", "Token widerrufen", "Jeton révoqué"],
  "event.TEST_TONE": ["Test tone", "Тестовый тон", "Prüfton", "Tonalité d’essai"],
  "event.PROFILE_SWITCHED": [
    "Profile switched", "Профиль изменён", "Profil gewechselt", "Profil changé",
  ],
} as const;
