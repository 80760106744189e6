package auth_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/coreos/go-oidc/v3/oidc/oidctest"

	"meterbook/billing"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

const providerSecret = "the-clients-secret"

type idClaims map[string]any

// omitted is the value of a claim that the provider does not send.
type omitted struct{}

// identityProvider signs in whoever the test names, and holds the client to its secret and to PKCE.
type identityProvider struct {
	url    string
	mu     sync.Mutex
	key    *ecdsa.PrivateKey
	claims idClaims
	info   idClaims
	codes  map[string]url.Values
}

func startProvider(site *webtest.Site) *identityProvider {
	p := &identityProvider{key: Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader)), codes: map[string]url.Values{}}
	description := &oidctest.Server{PublicKeys: []oidctest.PublicKey{{PublicKey: p.key.Public(), KeyID: "k", Algorithm: oidc.ES256}}, Algorithms: []string{oidc.ES256}}
	mux := http.NewServeMux()
	mux.Handle("/", description)
	mux.HandleFunc("/.well-known/openid-configuration", p.describe)
	mux.HandleFunc("/userinfo", p.userInfo)
	mux.HandleFunc("/auth", p.authorize)
	mux.HandleFunc("/token", p.token)
	server := httptest.NewServer(mux)
	site.T.Cleanup(server.Close)
	p.url = server.URL
	description.SetIssuer(p.url)

	form := site.SignIn(site.Admit("", billing.Owner)).Get("/admin/sign-in")
	for _, issuer := range []string{p.url + "/", p.url + "/nothing", strings.Replace(p.url, "http", "ftp", 1), p.url} {
		form = form.Press("Check and save", "name", "Acme ID", "issuer", issuer, "client_id", "meterbook", "client_secret", providerSecret)
		if strings.Contains(string(form.Body), providerSecret) || (form.Status == http.StatusOK) != (issuer == p.url) {
			site.T.Errorf("the issuer %s gives %d, or the page shows the secret", issuer, form.Status)
		}
	}
	form.Press("Check and save").Want(http.StatusOK, "Saved.") // An empty secret keeps the old one.
	return p
}

func (p *identityProvider) describe(w http.ResponseWriter, _ *http.Request) {
	Must(w.Write(Must(json.Marshal(map[string]any{
		"issuer": p.url, "authorization_endpoint": p.url + "/auth", "token_endpoint": p.url + "/token", "jwks_uri": p.url + "/keys",
		"userinfo_endpoint": p.url + "/userinfo", "id_token_signing_alg_values_supported": []string{oidc.ES256},
	}))))
}

func (p *identityProvider) userInfo(w http.ResponseWriter, _ *http.Request) {
	p.mu.Lock()
	defer p.mu.Unlock()
	info := idClaims{"sub": p.claims["sub"]}
	maps.Copy(info, p.info)
	w.Header().Set("Content-Type", "application/json")
	Must(w.Write(Must(json.Marshal(info))))
}

func (p *identityProvider) knows(info idClaims) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.info = info
}

func (p *identityProvider) authorize(w http.ResponseWriter, r *http.Request) {
	p.mu.Lock()
	defer p.mu.Unlock()
	code, asked := rand.Text(), r.URL.Query()
	p.codes[code] = asked
	http.Redirect(w, r, asked.Get("redirect_uri")+"?"+url.Values{"code": {code}, "state": {asked.Get("state")}}.Encode(), http.StatusFound)
}

func (p *identityProvider) token(w http.ResponseWriter, r *http.Request) {
	p.mu.Lock()
	defer p.mu.Unlock()
	asked, sum := p.codes[r.FormValue("code")], sha256.Sum256([]byte(r.FormValue("code_verifier")))
	delete(p.codes, r.FormValue("code"))
	if _, secret, _ := r.BasicAuth(); secret != providerSecret || asked.Get("code_challenge") != base64.RawURLEncoding.EncodeToString(sum[:]) {
		http.Error(w, "refused", http.StatusBadRequest)
		return
	}
	claims := idClaims{"iss": p.url, "aud": "meterbook", "exp": time.Now().Add(time.Hour).Unix(), "nonce": asked.Get("nonce"), "email_verified": true}
	maps.Copy(claims, p.claims)
	maps.DeleteFunc(claims, func(_ string, value any) bool { return value == omitted{} })
	w.Header().Set("Content-Type", "application/json")
	Must(w.Write(Must(json.Marshal(idClaims{"access_token": "a", "token_type": "Bearer", "id_token": oidctest.SignIDToken(p.key, "k", oidc.ES256, string(Must(json.Marshal(claims))))}))))
}

func (p *identityProvider) signsIn(claims idClaims) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.claims = claims
}

// answer presses a page's button for the provider, and returns the path that this sends the browser back to.
func (p *identityProvider) answer(site *webtest.Site, from *webtest.Page, claims idClaims, fields ...string) string {
	p.signsIn(claims)
	address := from.Press("Continue with Acme ID", fields...).Want(http.StatusOK).Find("main a").AttrOr("href", "")
	answer := httptest.NewRecorder()
	p.authorize(answer, httptest.NewRequestWithContext(site.Ctx, http.MethodGet, address, nil))
	return strings.TrimPrefix(answer.Header().Get("Location"), site.URL)
}

func (p *identityProvider) visit(site *webtest.Site, path string, claims idClaims) *webtest.Page {
	v := site.Visitor()
	return v.Get(p.answer(site, v.Get(path), claims))
}

func TestTheProvidersAnswerIsChecked(t *testing.T) {
	site := accessSite(t, nil)
	p := startProvider(site)
	const admin, failed = "owner.x@example.com", "did not sign you in"
	for _, c := range []struct {
		claim string
		value any
		want  string
	}{
		{"nonce", "another", failed}, {"aud", "another", failed}, {"iss", p.url + "/another", failed}, {"exp", 1, failed}, {"sub", "", failed},
		{"email_verified", false, "not verified"}, {"email", "\u212aate@example.com", "not verified"}, {"email", "acme@example.com", "No user is linked to that identity"},
	} {
		claims := idClaims{"sub": "1", "email": admin}
		claims[c.claim] = c.value
		p.visit(site, "/login", claims).Want(http.StatusOK, c.want)
	}
	mine, theirs := site.Visitor(), site.Visitor()
	back := p.answer(site, mine.Get("/login?next=/admin/keys"), idClaims{"sub": "1", "email": admin})
	theirs.Get(back).Want(http.StatusOK, "another browser")
	p.answer(site, theirs.Get("/login"), p.claims)
	theirs.Get(back).Want(http.StatusOK, "another browser")
	site.Want("where the sign-in leads", mine.Get(back).Want(http.StatusOK, admin).Path, "/admin/keys")
	mine.Get(back).Want(http.StatusOK, "another browser")

	p.visit(site, "/login", idClaims{"sub": "1", "email": "renamed@example.com"}).Want(http.StatusOK, admin)
	p.visit(site, "/login", idClaims{"sub": "2", "email": admin}).Want(http.StatusOK, "No user is linked to that identity")
}

func TestTheProviderLeadsNobodyIntoASquattersAccount(t *testing.T) {
	site := accessSite(t, nil)
	p := startProvider(site)
	invite := func(by billing.Email, team, email string) string {
		return oneTimeLink.FindString(site.SignIn(by).Get(team).Press("Invite", "email", email).Words())
	}
	site.Visitor().Get(invite(site.Admit("acme", billing.Owner), "/team", "kim@example.com")).Press("Accept", "password", newPassword).Want(http.StatusOK)
	kim := idClaims{"sub": "kim", "email": "kim@example.com"}
	p.visit(site, "/login", kim).Want(http.StatusOK, "No user is linked to that identity")

	link := invite("owner.x@example.com", "/admin/staff", "kim@example.com")
	p.visit(site, link, idClaims{"sub": "lee", "email": "lee@example.com"}).Want(http.StatusOK, "a different e-mail address")
	site.Want("where the invitation leads", p.visit(site, link, kim).Want(http.StatusOK).Path, "/admin")
	site.Visitor().Get(link).Want(http.StatusNotFound)
	site.Want("where the provider leads", p.visit(site, "/login", kim).Path, "/admin")
	site.Want("where the squatter's password leads", tryPassword(site, "kim@example.com", newPassword).Path, "/")
}

func TestConnectingAndRegisteringThroughTheProvider(t *testing.T) {
	site := accessSite(t, nil)
	p := startProvider(site)
	email := site.Admit("acme", billing.Viewer)
	user, claims := site.SignIn(email), idClaims{"sub": "v", "email": email}
	form := user.Get("/security").Follow("Connect").Press("Continue", "current", "a wrong guess").Want(422)
	user.Get(p.answer(site, form, claims, "current", webtest.Password)).Want(http.StatusOK, "You can sign in with Acme ID")

	site.Publish("starter")
	site.OK(site.Store.SetRegistration(site.Ctx, true))
	claims = idClaims{"sub": "n", "email": "new@example.com", "email_verified": "true"}
	p.visit(site, "/login", claims).Press("Create the account", "name", "New Ltd").Want(http.StatusOK, "New Ltd")
	p.visit(site, "/login", claims).Want(http.StatusOK, "New Ltd")
}

// Only a browser enforces the content policy's form-action.
func TestABrowserGetsToTheProviderAndBack(t *testing.T) {
	site := accessSite(t, nil)
	startProvider(site).signsIn(idClaims{"sub": "1", "email": "owner.x@example.com"})
	b := site.Browser()
	b.Open("/login")
	b.Click("Continue with Acme ID")
	b.Sees("Sign out")
}
