// The frame around the views, and words that all of them use.

export const SHELL = {
  "view.desk": ["Desk", "Пульт", "Pult", "Pupitre"],
  "view.history": ["History", "Журнал", "Verlauf", "Historique"],
  "view.traffic": ["Traffic", "Нагрузка", "Verkehr", "Trafic"],
  "view.health": ["Health", "Состояние", "Zustand", "État"],
  "view.subscribers": ["Subscribers", "Абоненты", "Teilnehmer", "Abonnés"],
  "view.site": ["Site", "Объект", "Anlage", "Site"],
  "view.broken": [
    "This view cannot be shown. Calls go on.", "Раздел не удалось показать. Вызовы работают.",
    "Diese Ansicht lässt sich nicht anzeigen. Rufe laufen weiter.",
    "Cette vue ne peut pas s’afficher. Les appels continuent.",
  ],
  add: ["Add", "Добавить", "Hinzufügen", "Ajouter"],
  all: ["All", "Все", "Alle", "Tous"],
  cancel: ["Cancel", "Отмена", "Abbrechen", "Annuler"],
  channel: ["Channel", "Канал", "Kanal", "Canal"],
  channels: ["Channels", "Каналы", "Kanäle", "Canaux"],
  close: ["Close", "Закрыть", "Schließen", "Fermer"],
  desk: ["Desk", "Пульт", "Pult", "Pupitre"],
  details: ["Details", "Подробности", "Einzelheiten", "Détails"],
  more: ["More", "Ещё", "Mehr", "Plus"],
  name: ["Name", "Имя", "Name", "Nom"],
  number: ["Number", "Номер", "Nummer", "Numéro"],
  "page.next": ["Next page", "Следующая страница", "Nächste Seite", "Page suivante"],
  "page.previous": ["Previous page", "Предыдущая страница", "Vorige Seite", "Page précédente"],
  remove: ["Remove", "Удалить", "Entfernen", "Supprimer"],
  retry: ["Try again", "Повторить", "Erneut versuchen", "Réessayer"],
  revision: ["Revision {number}", "Версия {number}", "Revision {number}", "Révision {number}"],
  save: ["Save", "Сохранить", "Speichern", "Enregistrer"],
  shownOf: [
    "{shown} of {total}", "{shown} из {total}", "{shown} von {total}", "{shown} sur {total}",
  ],
  subscriber: ["Subscriber", "Абонент", "Teilnehmer", "Abonné"],
  time: ["Time", "Время", "Zeit", "Heure"],
  user: ["User", "Пользователь", "Benutzer", "Utilisateur"],
  "unit.seconds": ["{value} s", "{value} с", "{value} s", "{value} s"],
  "unit.milliseconds": ["{value} ms", "{value} мс", "{value} ms", "{value} ms"],
  language: ["Language", "Язык", "Sprache", "Langue"],
  theme: ["Appearance", "Оформление", "Darstellung", "Apparence"],
  "theme.system": ["Auto", "Авто", "Auto", "Auto"],
  "theme.light": ["Light", "Светлое", "Hell", "Claire"],
  "theme.dark": ["Dark", "Тёмное", "Dunkel", "Sombre"],
  "menu.user": [
    "Settings of {name}", "Настройки: {name}", "Einstellungen von {name}", "Réglages de {name}",
  ],
  "signIn.tagline": [
    "Radio dispatch console", "Диспетчерский пульт радиосвязи", "Leitstelle für Betriebsfunk",
    "Pupitre de régulation radio",
  ],
  "signIn.name": ["User name", "Имя пользователя", "Benutzername", "Nom d’utilisateur"],
  "signIn.password": ["Password", "Пароль", "Passwort", "Mot de passe"],
  "signIn.submit": ["Sign in", "Войти", "Anmelden", "Se connecter"],
  "signIn.wrong": [
    "The name or the password is wrong.", "Неверное имя или пароль.",
    "Name oder Passwort ist falsch.", "Le nom ou le mot de passe est incorrect.",
  ],
  "signIn.barred": [
    "Too many attempts. Try again in {seconds} s.",
    "Слишком много попыток. Повторите через {seconds} с.",
    "Zu viele Versuche. Bitte in {seconds} s erneut versuchen.",
    "Trop de tentatives. Réessayez dans {seconds} s.",
  ],
  "signIn.ended": [
    "You have been signed out. No call rings here until you sign in.",
    "Сеанс завершён. Пока вы не войдёте, вызовы сюда не поступают.",
    "Sie wurden abgemeldet. Bis zur Anmeldung klingelt hier kein Ruf.",
    "Votre session a pris fin. Aucun appel ne sonne ici avant votre reconnexion.",
  ],
  signOut: ["Sign out", "Выйти", "Abmelden", "Se déconnecter"],
  "link.up": ["Connected", "Связь есть", "Verbunden", "Connecté"],
  "link.down": ["Disconnected", "Нет связи", "Getrennt", "Déconnecté"],
  "link.connecting": ["Connecting…", "Подключение…", "Verbinde…", "Connexion…"],
  "link.none": [
    "There is no connection to the server.", "Нет связи с сервером.",
    "Keine Verbindung zum Server.", "Aucune connexion au serveur.",
  ],
  "link.lostMeanwhile": [
    "The connection was lost before the answer came. Check whether it took effect.",
    "Связь прервалась до ответа. Проверьте, выполнено ли действие.",
    "Die Verbindung brach vor der Antwort ab. Prüfen Sie, ob es ausgeführt wurde.",
    "La connexion a été perdue avant la réponse. Vérifiez si l’action a eu lieu.",
  ],
  "warning.down": ["Disconnected.", "Нет связи с сервером.", "Verbindung getrennt.", "Déconnecté."],
  "warning.down.detail": [
    "No call rings here and you cannot talk. Reconnecting…",
    "Вызовы не поступают, передача невозможна. Идёт подключение…",
    "Hier klingelt kein Ruf, und Sie können nicht sprechen. Verbinde neu…",
    "Aucun appel ne sonne ici et vous ne pouvez pas parler. Reconnexion…",
  ],
  "warning.noManager": [
    "Calls are out of service.", "Вызовы не работают.", "Rufe sind außer Betrieb.",
    "Les appels sont hors service.",
  ],
  "warning.noManager.detail": [
    "No call-manager answers. Voice still works on channels that have a link.",
    "Служба вызовов не отвечает. Голос работает на каналах, где есть связь.",
    "Keine Rufsteuerung antwortet. Sprechen geht auf verbundenen Kanälen weiter.",
    "Aucun gestionnaire d’appels ne répond. La voix passe sur les canaux reliés.",
  ],
  "warning.zones": [
    "Fault in {zones}.", "Сбой: {zones}.", "Störung in {zones}.", "Panne : {zones}.",
  ],
  "warning.zones.detail": [
    "Calls from there may not ring, emergencies included.",
    "Вызовы оттуда, включая аварийные, могут не поступать.",
    "Rufe von dort klingeln womöglich nicht, auch Notrufe.",
    "Les appels de cette zone peuvent ne pas sonner, urgences comprises.",
  ],
  "warning.sound": [
    "The browser is blocking sound.", "Браузер блокирует звук.", "Der Browser blockiert den Ton.",
    "Le navigateur bloque le son.",
  ],
  "warning.sound.detail": [
    "You will hear no call and no emergency.", "Вы не услышите ни обычных, ни аварийных вызовов.",
    "Sie hören weder Rufe noch Notrufe.", "Vous n’entendrez ni appel ni urgence.",
  ],
  "warning.sound.action": ["Turn sound on", "Включить звук", "Ton einschalten", "Activer le son"],
  "warning.unsupported": [
    "There is no sound in this browser.", "В этом браузере нет звука.",
    "In diesem Browser gibt es keinen Ton.", "Pas de son dans ce navigateur.",
  ],
  "warning.unsupported.detail": [
    "Use a current Chromium or Chrome, over HTTPS.",
    "Нужен современный Chromium или Chrome и HTTPS.",
    "Verwenden Sie ein aktuelles Chromium oder Chrome über HTTPS.",
    "Utilisez un Chromium ou un Chrome récent, en HTTPS.",
  ],
  "warning.microphone": [
    "No microphone.", "Нет микрофона.", "Kein Mikrofon.", "Pas de microphone.",
  ],
  "warning.microphone.denied": [
    "You cannot talk until you allow it in the browser’s address bar.",
    "Чтобы говорить, разрешите его в адресной строке браузера.",
    "Zum Sprechen müssen Sie es in der Adressleiste erlauben.",
    "Pour parler, autorisez-le dans la barre d’adresse.",
  ],
  "warning.microphone.missing": [
    "You cannot talk until one is plugged in.", "Чтобы говорить, подключите его.",
    "Zum Sprechen müssen Sie eines anschließen.", "Pour parler, branchez-en un.",
  ],
  keys: ["Keys", "Клавиши", "Tasten", "Touches"],
  "keys.space": ["Space", "Пробел", "Leertaste", "Espace"],
  "keys.talk": ["Talk", "Передача", "Sprechen", "Parler"],
  "keys.number": ["Type a number", "Набрать номер", "Nummer eingeben", "Saisir un numéro"],
  "keys.directory": [
    "Directory; again to search", "Справочник; повторно — поиск",
    "Verzeichnis; nochmals zum Suchen", "Annuaire ; à nouveau pour chercher",
  ],
  "keys.call": [
    "Call, or call back", "Вызвать или перезвонить", "Rufen oder zurückrufen",
    "Appeler ou rappeler",
  ],
  "keys.fixed": ["Fixed call", "Быстрый вызов", "Festruf", "Appel fixe"],
  "keys.end": [
    "Back, or end the call", "Назад или отбой", "Zurück oder Gespräch beenden",
    "Retour ou fin d’appel",
  ],
  "keys.arrows": [
    "Volume, or move in a list", "Громкость или выбор в списке", "Lautstärke oder Listenauswahl",
    "Volume ou choix dans une liste",
  ],
  "keys.enter": [
    "Press the focused button", "Нажать выбранную кнопку", "Gewählte Schaltfläche drücken",
    "Activer le bouton sélectionné",
  ],
  "failed.answer": [
    "The call was not answered", "Не удалось принять вызов", "Der Ruf wurde nicht angenommen",
    "L’appel n’a pas été pris",
  ],
  "failed.call": [
    "The call was not placed", "Не удалось вызвать", "Der Ruf wurde nicht gesendet",
    "L’appel n’a pas été lancé",
  ],
  "failed.change": [
    "The change was not made", "Изменение не выполнено", "Die Änderung wurde nicht ausgeführt",
    "La modification n’a pas été faite",
  ],
  "failed.end": [
    "The call was not ended", "Не удалось завершить вызов", "Das Gespräch wurde nicht beendet",
    "L’appel n’a pas été terminé",
  ],
  "failed.export": [
    "The export failed", "Не удалось выгрузить", "Der Export ist fehlgeschlagen",
    "L’export a échoué",
  ],
  "failed.fixed": [
    "The fixed call was not sent", "Быстрый вызов не отправлен", "Der Festruf wurde nicht gesendet",
    "L’appel fixe n’a pas été émis",
  ],
  "failed.linkTest": [
    "The link test did not run", "Проверка связи не выполнена", "Der Verbindungstest lief nicht",
    "Le test de liaison n’a pas eu lieu",
  ],
  "failed.patch": [
    "The patch was not changed", "Объединение не изменено", "Die Kopplung wurde nicht geändert",
    "Le couplage n’a pas été modifié",
  ],
  "failed.profile": [
    "The profile was not switched", "Профиль не переключён", "Das Profil wurde nicht gewechselt",
    "Le profil n’a pas été changé",
  ],
  "failed.read": [
    "It cannot be read", "Не удалось прочитать", "Lesen fehlgeschlagen", "Lecture impossible",
  ],
  "failed.remove": [
    "It was not removed", "Не удалось удалить", "Entfernen fehlgeschlagen",
    "Suppression impossible",
  ],
  "failed.replay": [
    "The recording is not available", "Запись недоступна", "Die Aufnahme ist nicht verfügbar",
    "L’enregistrement est indisponible",
  ],
  "failed.signOut": [
    "You are still signed in", "Выйти не удалось", "Sie sind noch angemeldet",
    "Votre session est encore ouverte",
  ],
  "failed.testTone": [
    "The test tone was not sent", "Тестовый тон не отправлен", "Der Prüfton wurde nicht gesendet",
    "La tonalité d’essai n’a pas été émise",
  ],
} as const;
