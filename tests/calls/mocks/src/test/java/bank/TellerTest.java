package bank;

import static org.junit.Assert.assertEquals;

import io.mockk.MockKGateway;
import io.mockk.impl.JvmMockKGateway;
import kotlin.jvm.JvmClassMappingKt;
import kotlin.reflect.KClass;
import org.easymock.EasyMock;
import org.jmock.Expectations;
import org.jmock.Mockery;
import org.junit.Test;
import org.mockito.Mockito;
import spock.mock.DetachedMockFactory;

public class TellerTest {
    @Test
    public void converts() {
        Teller.Rates mockito = Mockito.mock(Teller.Rates.class);
        Mockito.when(mockito.of("Mockito")).thenReturn(2);
        new Teller(mockito).convert(60, "Mockito");

        Teller.Rates easy = EasyMock.createMock(Teller.Rates.class);
        EasyMock.expect(easy.of("EasyMock")).andReturn(3);
        EasyMock.replay(easy);
        new Teller(easy).convert(60, "EasyMock");

        Mockery mockery = new Mockery();
        Teller.Rates jmock = mockery.mock(Teller.Rates.class);
        Expectations expectations = new Expectations();
        expectations.oneOf(jmock).of("jMock");
        expectations.will(Expectations.returnValue(4));
        mockery.checking(expectations);
        new Teller(jmock).convert(60, "jMock");

        new Teller(new DetachedMockFactory().Mock(Teller.Rates.class)).convert(60, "Spock");

        MockKGateway.Companion.setImplementation(JvmMockKGateway.Companion.getDefaultImplementationBuilder());
        KClass<Teller.Rates> type = JvmClassMappingKt.getKotlinClass(Teller.Rates.class);
        MockKGateway gateway = JvmMockKGateway.Companion.getDefaultImplementation();
        new Teller(gateway.getMockFactory().mockk(type, null, true, new KClass<?>[0], false)).convert(60, "MockK");

        assertEquals(0, Teller.book(Mockito.spy(new Teller.Ledger())));
    }
}
