// Alarms, lone workers and rules, and their events.

export const ALARMS = {
  alarm: ["Alarm", "Тревога", "Alarm", "Alarme"],
  alarms: ["Alarms", "Тревоги", "Alarme", "Alarmes"],
  "alarms.none": [
    "No open alarms", "Открытых тревог нет", "Keine offenen Alarme", "Aucune alarme ouverte",
  ],
  "alarms.open": [
    "Open alarms: {count}", "Открытых тревог: {count}", "Offene Alarme: {count}",
    "Alarmes ouvertes : {count}",
  ],
  "alarm.waiting": ["Not acknowledged", "Не подтверждена", "Nicht quittiert", "Non acquittée"],
  "alarm.count": [
    "raised ×{count}", "повторов: {count}", "{count}× ausgelöst", "déclenchée ×{count}",
  ],
  "alarm.calling": ["calling {number}", "вызов {number}", "ruft {number} an", "appel du {number}"],
  "alarm.trying": [
    "trying to call {number}", "попытка вызова {number}", "versucht {number} anzurufen",
    "tente d’appeler le {number}",
  ],
  "alarm.acknowledge": ["Acknowledge", "Подтвердить", "Quittieren", "Acquitter"],
  "alarm.acknowledgedBy": [
    "Acknowledged: {who}", "Подтверждена: {who}", "Quittiert: {who}", "Acquittée : {who}",
  ],
  "alarm.note": [
    "What was found and done", "Что обнаружено и сделано", "Was festgestellt und getan wurde",
    "Ce qui a été constaté et fait",
  ],
  "alarm.close": ["Close alarm", "Закрыть тревогу", "Alarm abschließen", "Clore l’alarme"],
  workers: ["Lone workers", "Одиночные работники", "Alleinarbeiter", "Travailleurs isolés"],
  "workers.polled": [
    "Polled: {count} of {total}", "Опрос: {count} из {total}", "Überwacht: {count} von {total}",
    "Suivis : {count} sur {total}",
  ],
  "workers.missing": [
    "Not answering: {count}", "Не отвечают: {count}", "Ohne Antwort: {count}",
    "Sans réponse : {count}",
  ],
  "worker.lastAnswer": ["Last answer", "Последний ответ", "Letzte Antwort", "Dernière réponse"],
  "worker.question": [
    "Stop checking on {who}?", "Прекратить опрос: {who}?", "{who} nicht mehr überwachen?",
    "Ne plus surveiller {who} ?",
  ],
  "worker.STATE_UNSPECIFIED": ["Unknown", "Неизвестно", "Unbekannt", "Inconnu"],
  "worker.OFF": ["Not polled", "Без опроса", "Nicht überwacht", "Non suivi"],
  "worker.WATCHED": ["Polled", "Опрашивается", "Überwacht", "Suivi"],
  "worker.RETRYING": [
    "Missed: {count}", "Пропущено: {count}", "Verpasst: {count}", "Manqués : {count}",
  ],
  "worker.SILENT": ["Does not answer", "Не отвечает", "Antwortet nicht", "Ne répond pas"],
  rules: ["Rules", "Правила", "Regeln", "Règles"],
  "failed.acknowledge": [
    "The alarm is not acknowledged", "Тревога не подтверждена", "Der Alarm ist nicht quittiert",
    "L’alarme n’est pas acquittée",
  ],
  "failed.close": [
    "The alarm is not closed", "Тревога не закрыта", "Der Alarm ist nicht abgeschlossen",
    "L’alarme n’est pas close",
  ],
  "failed.rule": [
    "The rule did not start", "Правило не запущено", "Die Regel wurde nicht gestartet",
    "La règle n’a pas démarré",
  ],
  "group.alarms": [
    "Alarms and rules", "Тревоги и правила", "Alarme und Regeln", "Alarmes et règles",
  ],
  "group.polling": ["Lone workers", "Одиночные работники", "Alleinarbeiter", "Travailleurs isolés"],
  "reason.NO_LINE": ["No line", "Нет линии", "Keine Leitung", "Aucune ligne"],
  "reason.EXHAUSTED": [
    "Every number was tried", "Все номера перебраны", "Alle Nummern versucht",
    "Tous les numéros ont été essayés",
  ],
  "reason.CANCEL_CODE": ["By code", "По коду", "Durch Code", "Par code"],
  "reason.RECOVERED": [
    "The input recovered", "Вход восстановился", "Eingang wieder normal", "L’entrée est rétablie",
  ],
  "reason.LOOP": ["It ran in a loop", "Зацикливание", "Endlosschleife", "Boucle sans fin"],
  "reason.REMOVED": [
    "The rule was removed", "Правило удалено", "Regel entfernt", "Règle supprimée",
  ],
  "event.ALARM_RAISED": ["Alarm", "Тревога", "Alarm", "Alarme"],
  "event.ALARM_REPEATED": ["Alarm again", "Повторная тревога", "Erneuter Alarm", "Alarme répétée"],
  "event.ALARM_STALLED": [
    "Nobody reached", "Не дозвонились", "Niemand erreicht", "Personne n’est joint",
  ],
  "event.ALARM_ACKNOWLEDGED": [
    "Alarm acknowledged", "Тревога принята", "Alarm quittiert", "Alarme acquittée",
  ],
  "event.ALARM_CLOSED": ["Alarm closed", "Тревога закрыта", "Alarm beendet", "Alarme close"],
  "event.RULE_STARTED": ["Rule started", "Правило запущено", "Regel gestartet", "Règle lancée"],
  "event.RULE_CANCELLED": [
    "Rule called off", "Правило отменено", "Regel abgebrochen", "Règle annulée",
  ],
  "event.POLLING_SWITCHED": [
    "Polling switched", "Опрос переключён", "Abfrage geschaltet", "Suivi modifié",
  ],
  "event.POLL_ANSWERED": [
    "Poll answered", "Ответ на опрос", "Abfrage beantwortet", "Contrôle réussi",
  ],
  "event.POLL_MISSED": ["Poll missed", "Опрос без ответа", "Abfrage verpasst", "Contrôle manqué"],
  "event.MEMO_RECORDED": ["Voice memo", "Голосовая заметка", "Sprachnotiz", "Mémo vocal"],
  "event.CONTROL_REFUSED": [
    "Control refused", "Отказ управления", "Steuerung abgelehnt", "Commande refusée",
  ],
} as const;
